package report

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

func (f *fixture) view(o Options) *view {
	read := folder{dir: f.dir}
	f.must(read.read(f.Context()))
	choice, err := o.Read(f.summary.Methods)
	f.must(err)
	return newView(&read).draw(&read, choice)
}

func TestADipEarnsNoCredit(t *testing.T) {
	f := newFixture(t, "dips", "steady", "slow")
	f.summary.Eps = 1e-9
	f.end(record.Budget, rowsOf("dips", 100, 1, func(k float64) float64 {
		if k > 5 {
			return 3e-4
		}
		return falling(1)(k)
	}))
	f.end(record.Budget, rowsOf("steady", 100, 1, falling(20)))
	f.end(record.Budget, rowsOf("slow", 100, 1, falling(25)))
	says(t, f.build(), "steady got to 1e-4 at the least cost, after 80 gradients", "dips stalled near 3e-4. steady and slow ran out of budget while still falling.")
	says(t, f.read(record.ReportFile), "dips 1 / 1 2 / 2 3 / 3 – – steady")
}

func TestNodesFarFromTheirAverageComeFirst(t *testing.T) {
	f := newFixture(t, "a")
	f.summary.Eps = 1e-4
	f.end(record.Converged, rowsOf("a", 4, 1, falling(1))).NodeGap = record.Known(0.25)
	says(t, f.build(), "gossiplab The nodes disagree: their own gap is far above the gap of their average for a (0.25 against 9.9e-5).", "only the average met the target", "!reached the target")
}

func TestSaddleProblemsAndTestAccuracy(t *testing.T) {
	f := newFixture(t, "a")
	f.summary.Problem.Saddle, f.summary.Problem.FStarError = true, nil
	rows := rowsOf("a", 4, 1, falling(1))
	for k := range rows {
		rows[k].TestAccuracy = record.Known(0.5 + float64(k)/10)
	}
	f.end(record.Budget, rows).TestAccuracy = record.Known(0.9)
	says(t, f.build(), "squared norm of its operator", "Saddle point", "!f*", "!optimum", "Test accuracy against computation", " 0.9000 ")
	plots := f.view(Options{}).Plots
	if gap, accuracy := plots[0].figure.(figure.Lines), plots[len(plots)-1].figure.(figure.Lines); gap.Y.Formula != "‖F(z\u0304)‖^2" || accuracy.Y.Log || accuracy.Series[0].Points[2] != (figure.Point{X: 2, Y: 0.7}) {
		t.Errorf("%+v\n%+v", gap, accuracy)
	}
}

func TestOptionsChooseTheFigures(t *testing.T) {
	f := newFixture(t, "a", "b", "long")
	f.end(record.Budget, rowsOf("a", 10, 1, falling(1)))
	f.end(record.Budget, rowsOf("b", 10, 2, falling(1)))
	f.end(record.Budget, rowsOf("long", 10, 100, falling(1)))
	if plots := f.view(Options{}).Plots; plots[0].figure.(figure.Lines).Cut() || !plots[1].figure.(figure.Lines).Cut() {
		t.Error("want the long curve cut short against rounds alone")
	}
	o := Options{X: "bytes", Methods: []string{"b"}, XRange: ":1e4", YRange: "1e-6:", LogX: true}
	l := f.view(o).Plots[0].figure.(figure.Lines)
	if len(l.Series) != 1 || l.Series[0].Points[3].X != 3*2*1280 || !l.X.Log || l.X.To != 1e4 || l.Y.From != 1e-6 {
		t.Errorf("%+v", l)
	}
	for reason, o := range map[string]Options{
		`did you mean "rounds"`: {X: "round"}, "no virtual time": {X: "time"}, "needs --x": {XRange: "1:2"}, "LOW < HIGH": {YRange: "1:1e-3"},
		`"c"`: {Methods: []string{"c"}}, "run again with --measure nodes": {Measure: "nodes"}, "for a sweep": {Cells: []string{"drop=0"}},
		"did not count": {X: "epochs"}, "a run with --test": {Measure: "accuracy"},
	} {
		if err := build(t.Context(), f.dir, o); !usage.Is(err) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%+v: got %v, want %s", o, err, reason)
		}
	}
}

func TestAPartOfAFigureDoesNotReplaceTheWhole(t *testing.T) {
	f := newFixture(t, "a", "b")
	f.end(record.Budget, rowsOf("a", 10, 1, falling(1)))
	f.end(record.Budget, rowsOf("b", 10, 2, falling(1)))
	page := f.build()
	whole := f.read("figures/gap-rounds.svg")
	parts := map[string]Options{
		"gap-rounds--x-0-to-5":      {X: "rounds", XRange: ":5"},
		"gap-rounds--y-1e-05-to":    {YRange: "1e-5:"},
		"gap-rounds--log-x":         {LogX: true},
		"gap-rounds--only-e8b7be43": {Methods: []string{"a"}}, // the CRC-32 of "a"
	}
	for _, o := range parts {
		f.must(build(t.Context(), f.dir, o))
		if f.read("figures/gap-rounds.svg") != whole || f.read(record.ReportFile) != page {
			t.Errorf("%+v replaced the whole figure, or changed the page", o)
		}
	}
	f.build()
	for name := range parts {
		if f.read("figures/"+name+".svg") == whole {
			t.Errorf("%s is the whole figure", name)
		}
	}
}

func TestNodesAndTheirTimeline(t *testing.T) {
	f := newFixture(t, "a", "wild")
	f.end(record.Budget, timed(rowsOf("a", 4, 1, falling(1)), 0.01))
	f.end(record.Diverged, rowsOf("wild", 4, 1, falling(-1)))
	nodes := []byte(record.NodesHeader)
	for _, method := range f.summary.Methods {
		for i, name := range []string{"Oslo", "<b>Bern", "Rome", "Kyiv"} {
			nodes = record.AppendNode(nodes, record.NodeRow{Method: method, Node: i, Name: name, Slowdown: []float64{1, 10, 1, 1}[i], Distance: record.Known(math.Pow10(-i))})
		}
	}
	f.must(os.WriteFile(f.path(record.NodesFile), nodes, 0o666))
	const ms = 1e6
	f.must(record.WriteJSON(f.path(record.SpansFile), record.Spans{Format: record.Format, Methods: []record.MethodSpans{{Method: "a", Tracks: []record.Track{
		{Node: 0, Name: "Oslo", Spans: []record.Span{{Activity: record.Computing, End: ms, For: -1}, {Activity: record.Waiting, Start: ms, End: 10 * ms, For: 1}}},
		{Node: 1, Name: "<b>Bern", Spans: []record.Span{{Activity: record.Computing, End: 10 * ms, For: -1}, {Activity: record.Waiting, Start: 10 * ms, End: 13 * ms, For: 3}}},
	}}}}))
	page := f.build()
	says(t, page, "a : 75.0% of the waiting here was for node <b>Bern, a straggler", "A square is a straggler.")
	says(t, f.read("figures/timeline.svg"), "<b>Bern (straggler)", "Kyiv", "waiting for a straggler", "!listening")
	if strings.Contains(page, "<b>") {
		t.Error("a node's name became markup")
	}
	v := f.view(Options{})
	if got := fmt.Sprint(v.Timelines[0].Drawing.figure.(figure.Timeline).Lanes); got != "[{Oslo [{0 1 0 } {1 10 2 <b>Bern}]} {<b>Bern (straggler) [{0 10 0 } {10 13 1 Kyiv}]}]" {
		t.Errorf("the lanes are %s", got)
	}
	if n := v.Shaded[0].figure.(figure.Networks)[0]; len(v.Shaded) != 1 || !slices.Equal(n.Values, []float64{1, 0.1, 0.01, 0.001}) || !slices.Equal(n.Marked, []bool{false, true, false, false}) {
		t.Errorf("%d shaded, the first %+v", len(v.Shaded), n)
	}
	for _, name := range []string{record.NodesFile, record.SpansFile} {
		f.must(os.WriteFile(f.path(name), []byte("x\ny\n"), 0o666))
		if err := build(t.Context(), f.dir, Options{}); !usage.Is(err) || !strings.Contains(err.Error(), name+" is damaged") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
