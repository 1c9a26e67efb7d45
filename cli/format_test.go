package cli

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// testdata/format1 holds folders as the first release wrote them: free, a finished run of
// every method; async, an interrupted one; and sweep, one shard of two. Beside each run is
// the trace of an unbroken one of 8 iterations. Never write these files again: if a test
// here fails, so would users' folders.
func stored(t *testing.T, name string) string {
	dir := filepath.Join(t.TempDir(), name)
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", name))); err != nil {
		t.Fatal(err)
	}
	return dir
}

func rowsOf(t *testing.T, path ...string) (rows []record.Row) {
	if err := record.ReadTrace(strings.NewReader(contentOf(t, path...)), "trace", func(r record.Row) { rows = append(rows, r) }); err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestRunsOfFormat1OpenAndResume(t *testing.T) {
	for _, name := range []string{"free", "async"} {
		dir := stored(t, "format1/"+name)
		succeed(t, "report", dir)
		if !strings.Contains(contentOf(t, dir, "report.html"), "daccgd") {
			t.Errorf("%s: an empty report", name)
		}
		if _, stderr := succeed(t, "resume --iters 8", dir); strings.Contains(stderr, "checkpoint") {
			t.Errorf("%s: a checkpoint was not used: %s", name, stderr)
		}
		summary, err := record.ReadSummary(dir)
		if err != nil {
			t.Fatal(err)
		}
		got, want := rowsOf(t, dir, "trace.csv"), rowsOf(t, "testdata/format1", name+".csv")
		if len(got) != len(want) {
			t.Fatalf("%s: %d rows, not %d", name, len(got), len(want))
		}
		for i, row := range got { // the last digits depend on the processor
			w := want[i]
			off := math.Abs(row.Time-w.Time) + math.Abs(row.Objective-w.Objective) + math.Abs(row.Gap-w.Gap) + math.Abs(row.Consensus-w.Consensus)
			w.Time, w.Objective, w.Gap, w.Consensus = row.Time, row.Objective, row.Gap, row.Consensus
			if stored := name == "free" && row.Iteration <= 2; stored && row.Distance.Known || row.Iteration == 8 && !(row.Distance.Known && row.NodeGap.Known) {
				t.Errorf("%s: only new rows can have the new cells: %+v", name, row)
			}
			w.Distance, w.NodeGap, w.Epochs = row.Distance, row.NodeGap, row.Epochs
			w.Running = summary.Problem.Nodes
			if row != w || !(off < 1e-9) {
				t.Errorf("%s: %+v, not %+v", name, row, want[i])
			}
		}
	}
}

func TestASweepOfFormat1OpensAndResumes(t *testing.T) {
	dir := stored(t, "format1/sweep")
	succeed(t, "report", dir)
	if _, stderr := succeed(t, "resume", dir); !strings.Contains(stderr, "2 already done") || strings.Count(contentOf(t, dir, "results.csv"), ",budget,") != 4 {
		t.Errorf("%s\n%s", stderr, contentOf(t, dir, "results.csv"))
	}
}

// testdata/format2/run is 3 iterations, under free timing, of what that format brought, and
// run.csv the trace of an unbroken 8. compressed is the same for what needs every message.
// format3/deadline is the same for nodes that are in different rounds.
func TestRunsOfLaterFormatsOpenAndResume(t *testing.T) {
	for _, name := range []string{"format2/run", "format2/compressed", "format3/deadline"} {
		dir := stored(t, name)
		succeed(t, "report", dir)
		if _, stderr := succeed(t, "resume --iters 8", dir); strings.Contains(stderr, "checkpoint") {
			t.Errorf("%s: a checkpoint was not used: %s", name, stderr)
		}
		got, want := rowsOf(t, dir, "trace.csv"), rowsOf(t, "testdata", name+".csv")
		if !slices.EqualFunc(got, want, func(a, b record.Row) bool { // the last digits depend on the processor
			off := math.Abs(a.Time-b.Time) + math.Abs(a.Gap-b.Gap) + math.Abs(a.NodeGap.Value-b.NodeGap.Value) + math.Abs(a.TestLoss.Value-b.TestLoss.Value)
			return a.Method == b.Method && a.Bytes == b.Bytes && off < 1e-9
		}) {
			t.Errorf("%s: %+v, not %+v", name, got, want)
		}
	}
}
