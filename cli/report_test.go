package cli

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

func TestFiguresAgainstEpochsAndMessages(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	succeed(t, "run --data synthetic:rows=200,features=2 --nodes 4 --algo dgd:batch=5,label=batch --algo dgd --iters 30 --out", dir)
	for _, row := range rowsOf(t, dir, record.TraceFile) {
		want := float64(row.Iteration)
		if row.Method == "batch" { // 4 nodes read 5 rows each, of 200
			want /= 10
		}
		if row.Epochs != record.Known(want) {
			t.Errorf("%s has %v epochs at iteration %d", row.Method, row.Epochs, row.Iteration)
		}
	}
	for x, label := range map[string]string{"epochs": "Epochs", "messages": "Messages sent by all nodes"} {
		stdout, _ := succeed(t, "report --x "+x, dir)
		if !strings.Contains(stdout, "gap-"+x+".pdf") || !strings.Contains(contentOf(t, dir, "figures", "gap-"+x+".svg"), ">"+label+"<") {
			t.Errorf("--x %s: %s", x, stdout)
		}
	}
	for _, name := range []string{"format2/run", "format2/sweep"} {
		if status, _, stderr := invoke(t, "report --x epochs", stored(t, name)); status == 0 || !strings.Contains(stderr, "an earlier release") {
			t.Errorf("%s: status %d: %s", name, status, stderr)
		}
	}
}
