package report

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A fixture is a run's folder that a test fills.
type fixture struct {
	testing.TB
	dir     string
	summary record.Summary
}

func newFixture(t testing.TB, methods ...string) *fixture {
	f := &fixture{t, t.TempDir(), record.Summary{
		Format: record.Format, Version: "test", Command: "sim run --seed 1", Methods: methods,
		Problem: record.Problem{Data: "synthetic", Objective: "logistic", Rows: 2000, Features: 20, Nodes: 4, L2: 1e-4,
			FStar: 0.5, FStarError: new(1e-20), LGlobal: 2, MuGlobal: 1e-4, LLocal: 3, MuLocal: 1e-4},
		Network: record.Network{Description: "ring", Conditions: "synchronous"},
	}}
	f.save()
	f.must(os.WriteFile(f.path(record.TraceFile), []byte(record.TraceHeader), 0o666))
	f.must(record.WriteJSON(f.path(record.NetworkFile), record.Picture{Format: record.Format, Nodes: 4, Shown: 4, Frames: []record.Frame{
		{Round: 0, Edges: [][2]int{{0, 1}, {2, 3}}}, {Round: 1, Edges: [][2]int{{1, 0}, {1, 2}}},
	}}))
	return f
}

func (f *fixture) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) path(name string) string { return filepath.Join(f.dir, name) }
func (f *fixture) save()                   { f.must(record.WriteJSON(f.path(record.SummaryFile), f.summary)) }

func (f *fixture) read(name string) string {
	f.Helper()
	data, err := os.ReadFile(f.path(name))
	f.must(err)
	return string(data)
}

func (f *fixture) append(text []byte) {
	file, err := os.OpenFile(f.path(record.TraceFile), os.O_APPEND|os.O_WRONLY, 0)
	f.must(err)
	_, err = file.Write(text)
	f.must(err)
	f.must(file.Close())
}

// rowsOf returns iterations 0 to last of a method with so many rounds to each.
func rowsOf(method string, last int, rounds int64, gap func(k float64) float64) []record.Row {
	rows := make([]record.Row, last+1)
	for k := range rows {
		g, n := gap(float64(k)), int64(k)
		rows[k] = record.Row{Method: method, Iteration: k, Gradients: n, Rounds: n * rounds, Messages: 8 * n * rounds,
			Bytes: 1280 * n * rounds, Objective: 0.5 + g, Gap: g, Consensus: math.Abs(g) * float64(min(k, 1))}
	}
	return rows
}

// falling is a gap that loses a decade every so many iterations, from just under 1.
func falling(every float64) func(float64) float64 {
	return func(k float64) float64 { return 0.99 * math.Pow(10, -k/every) }
}

func lines(rows []record.Row) (text []byte) {
	for _, row := range rows {
		text = record.AppendRow(text, row)
	}
	return text
}

// end writes a method's rows and its entry in the summary, which it returns.
func (f *fixture) end(status record.Status, rows []record.Row) *record.Run {
	f.append(lines(rows))
	r := rows[len(rows)-1]
	f.summary.Runs = append(f.summary.Runs, record.Run{Method: r.Method, Spec: "dgd:step=1", Status: status, Iterations: r.Iteration,
		Gap: r.Gap, Consensus: r.Consensus, Gradients: r.Gradients, Rounds: r.Rounds, Messages: r.Messages, Bytes: r.Bytes, Time: r.Time})
	f.save()
	return &f.summary.Runs[len(f.summary.Runs)-1]
}

func (f *fixture) build() string {
	f.Helper()
	f.save()
	f.must(build(context.Background(), f.dir, Options{}))
	return f.read(record.ReportFile)
}

func TestReadingInPiecesEqualsReadingAtOnce(t *testing.T) {
	f := newFixture(t, "a", "b")
	text := lines(slices.Concat(rowsOf("a", 1500, 1, falling(200)), rowsOf("b", 40, 5, falling(9))))
	pieces := folder{dir: f.dir}
	for piece := range slices.Chunk(text, 997) { // cut in the middle of lines
		f.append(piece)
		f.must(pieces.read(t.Context()))
		f.must(pieces.read(t.Context()))
	}
	whole := folder{dir: f.dir}
	f.must(whole.read(t.Context()))
	for label, rows := range map[string]int{"a": 1501, "b": 41} {
		got, want := pieces.curves[label], whole.curves[label]
		if got.Rows() != rows || !slices.Equal(got.Outline(judge.Gap), want.Outline(judge.Gap)) {
			t.Errorf("%s: %d rows read, want %d and the same outline", label, got.Rows(), rows)
		}
	}
}

func TestARewrittenTraceIsReadAfresh(t *testing.T) {
	f := newFixture(t, "a")
	reader := folder{dir: f.dir}
	for i, last := range []int{100, 30, 200, 0} {
		rows := rowsOf("a", last, 1, falling(float64(10+i)))
		f.must(os.WriteFile(f.path(record.TraceFile), append([]byte(record.TraceHeader), lines(rows)...), 0o666))
		f.must(reader.read(t.Context()))
		if got := reader.curves["a"].Outline(judge.Gap); !slices.Equal(got, rows) {
			t.Errorf("rewritten with %d rows: holds %d, or other ones", len(rows), len(got))
		}
	}
}

func TestAMethodBesideAnEarlierOneIsReadFromItsLog(t *testing.T) {
	f := newFixture(t, "a", "b", "c")
	f.append(lines(rowsOf("a", 5, 1, falling(3))))
	f.must(os.Mkdir(f.path(record.CheckpointDir), 0o777))
	reader := folder{dir: f.dir, live: true}
	for _, last := range []int{3, 9} {
		f.must(os.WriteFile(journal.LogPath(f.dir, 1), lines(rowsOf("b", last, 1, falling(3))), 0o666))
		f.must(reader.read(t.Context()))
		methods := newView(&reader).Methods
		if methods[0].Status != running || methods[1].Status != running || methods[1].Last.Iteration != last || methods[2].Status != queued {
			t.Errorf("%+v, %+v and %+v", *methods[0], *methods[1], *methods[2])
		}
	}
}

func build(ctx context.Context, dir string, o Options) error {
	r, err := Read(ctx, dir)
	if err != nil {
		return err
	}
	return r.Write(ctx, o)
}
