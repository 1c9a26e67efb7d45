package record

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

func TestRowsReadBackAndStayText(t *testing.T) {
	for label, cell := range map[string]string{
		"daccgd": "daccgd", "=1+1": "'=1+1", "'=x": "''=x", "'tis": "'tis", `a,"b"`: `"a,""b"""`, "<b>x</b>": "<b>x</b>",
	} {
		row := Row{label, 3, 3, 15, 400, 3200, 1.1, 0.30000000000000004, -5e-17, math.Inf(1), Known(0), Optional{}, Known(math.Inf(1)), Optional{}, 1000000, Known(0.25)}
		line := AppendRow(nil, row)
		if want := cell + ",3,3,15,400,3200,1.1,0.30000000000000004,-5e-17,+Inf,0,,+Inf,,1000000,0.25\n"; string(line) != want {
			t.Errorf("wrote %q, want %q", line, want)
		}
		var got []Row
		text := TraceHeader + string(line) + string(line[:len(line)-4])
		if err := ReadTrace(strings.NewReader(text), "trace", func(r Row) { got = append(got, r) }); err != nil || len(got) != 1 || got[0] != row {
			t.Errorf("%q read back as %v, %v", label, got, err)
		}
	}
}

func TestFiguresThatAreNotFiniteSurviveJSON(t *testing.T) {
	dir := t.TempDir()
	s := Summary{Format: Format, Runs: []Run{{Method: "dgd", Gap: math.Inf(1), Consensus: 2}}}
	if err := WriteJSON(filepath.Join(dir, SummaryFile), s); err != nil {
		t.Fatal(err)
	}
	got, err := ReadSummary(dir)
	if err != nil || !math.IsNaN(got.Runs[0].Gap) || got.Runs[0].Consensus != 2 || got.Runs[0].Method != "dgd" {
		t.Fatalf("read %+v, %v", got, err)
	}
}

func TestALaterFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	if err := WriteBytes(filepath.Join(dir, SummaryFile), []byte(`{"format": 99}`)); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadSummary(dir); !usage.Is(err) || !strings.Contains(err.Error(), "format 99") {
		t.Fatal(err)
	}
}

func TestAFailedWriteKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	err := WriteFile(path, func(w io.Writer) error {
		w.Write(make([]byte, 1<<20))
		return syscall.ENOSPC
	})
	content, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if !errors.Is(err, syscall.ENOSPC) || string(content) != "old" || len(entries) != 1 {
		t.Fatalf("error %v, content %q, %d files", err, content, len(entries))
	}
}

func FuzzReadTrace(f *testing.F) {
	f.Add([]byte(TraceHeader + "'=a,0,0,0,0,0,0,0.69,0.3,NaN\n\"b,"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := ReadTrace(bytes.NewReader(data), "trace", func(Row) {}); err != nil && !usage.Is(err) {
			t.Fatalf("not a usage error: %v", err)
		}
	})
}
