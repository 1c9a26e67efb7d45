package sweepreport

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// The ranks are those of the sign test's tables, and the confidence is 1 − 2 Σ_{i<k} C(n,i)/2ⁿ.
func TestIntervalOfTheMedian(t *testing.T) {
	for _, c := range []struct {
		n                     int
		low, high, confidence float64
	}{
		{1, 1, 1, 0}, {3, 1, 3, 0.75}, {5, 1, 5, 30. / 32}, {6, 1, 6, 62. / 64}, {8, 1, 8, 254. / 256},
		{9, 2, 8, 492. / 512}, {10, 2, 9, 1002. / 1024}, {20, 6, 15, 1 - 2*21700./(1<<20)}, {100, 40, 61, 0.9647997997822952},
	} {
		sample := make([]float64, c.n)
		for i := range sample {
			sample[i] = float64(c.n - i)
		}
		if e := median(sample); e.Low != c.low || e.High != c.high || e.Mid != float64(c.n+1)/2 || math.Abs(e.Confidence-c.confidence) > 1e-12 {
			t.Errorf("1 to %d: %+v", c.n, e)
		}
	}
}

// results has the given endings in every cell: a gap, a negative one for a run that diverged
// after touching ε, or NaN for one that failed. Run i takes 10(i+1) gradients.
func results(axes []sweep.Axis, gaps ...float64) *sweep.Results {
	all := &sweep.Results{Sweep: &sweep.Sweep{Axes: axes, Seeds: len(gaps)}}
	for cell := range all.Cells() {
		for i, gap := range gaps {
			o := sweep.Outcome{Method: "m", Verdict: record.VerdictStalled, Status: record.Budget, Last: record.Row{Gap: math.Abs(gap), Gradients: int64(10 * (i + 1))}}
			if gap <= 1e-6 {
				o.Reached, o.Verdict = &o.Last, record.VerdictReached
			}
			if gap < 0 {
				o.Status, o.Verdict = record.Diverged, record.VerdictDiverged
			} else if math.IsNaN(gap) {
				o.Status = sweep.Failed
			}
			all.Finished = append(all.Finished, &sweep.Result{
				Run: sweep.Run{Cell: cell, Repeat: i}, Eps: 1e-6, Problem: record.Problem{FStar: 1}, Outcomes: []sweep.Outcome{o},
			})
		}
	}
	return all
}

func TestBadRunsAreNotAveragedAway(t *testing.T) {
	for _, c := range []struct {
		gaps          []float64
		want, caption string
	}{
		{[]float64{1e-7, 2e-7, 4e-7, 6e-7, 0.5, -3}, "4 reached ε, 1 stalled, 1 diverged [{5e-7 1e-7 diverged} {35 10 never}]", "at least 95%"},
		{[]float64{1e-7, 0.5, 0.7}, "1 reached ε, 2 stalled [{0.5 1e-7 0.7} {never 10 never}]", "only a 75% confidence"},
		{[]float64{1e-7, -1}, "1 reached ε, 1 diverged [{diverged 1e-7 diverged} {never 10 never}]", "only a 50%"},
		{[]float64{0}, "1 reached ε [{≤ 1e-16  } {10  }]", "no intervals"},
		{[]float64{1, 2, 3, 4, 5, math.NaN()}, "5 stalled, 1 failed [{3 1 5} {never  }]", "less sure"},
		{[]float64{math.NaN()}, "1 failed [{–  } {–  }]", "left out"},
	} {
		table := newStudy(results(nil, c.gaps...)).table()
		if got := fmt.Sprint(table.Rows[0].Runs, " ", table.Rows[0].Figures[:2]); got != c.want || !strings.Contains(table.Caption, c.caption) {
			t.Errorf("%v: %s; %s\nwant %s; %s", c.gaps, got, table.Caption, c.want, c.caption)
		}
	}
}

func TestEveryCellIsDrawnInItsPlace(t *testing.T) {
	all := results([]sweep.Axis{
		{Key: "one", Values: []string{"only"}}, {Key: "x", Values: []string{"0", "1", "2"}}, {Key: "algo", Values: []string{"p", "q"}},
		{Key: "y", Values: []string{"a", "b"}}, {Key: "z", Values: []string{"c", "d"}},
	}, 1)
	for _, r := range all.Finished {
		r.Outcomes[0].Last.Gap = float64(r.Cell + 1)
	}
	figures := newStudy(all).gallery()
	plots, heats := figures.Intervals[0].grid.Panels, figures.Maps[0].grid.Panels
	if len(plots) != 4 || len(heats) != 4 {
		t.Fatalf("%d plots and %d maps", len(plots), len(heats))
	}
	// The cell of (x, algo, y, z) is number 8x + 4·algo + 2y + z.
	plot, heat := plots[2].(figure.Intervals), heats[3].(figure.Heat)
	if q := plot.Series[1]; plot.Title != "y b, z c" || q.Label != "q" || q.Estimates[2].Mid != 23 || fmt.Sprint(plot.At) != "[0 1 2]" {
		t.Errorf("%+v", plot)
	}
	if heat.Title != "q, z d" || heat.Tiles[0][1].Value != 14 || heat.Tiles[1][2].Value != 24 {
		t.Errorf("%+v", heat)
	}
}

func TestAnySampleCanBeDrawn(t *testing.T) {
	long := sweep.Axis{Key: strings.Repeat("key", 40)}
	for i := range 60 {
		long.Values = append(long.Values, strings.Repeat("uniform:min=1ms,", i%5)+fmt.Sprint(i))
	}
	short := sweep.Axis{Key: "y", Values: []string{"a", "b"}}
	for _, gaps := range [][]float64{{0}, {-1}, {math.NaN()}, {0, 1e300, -1}} {
		for _, axes := range [][]sweep.Axis{nil, {long, short}, {short, long}} {
			figures := newStudy(results(axes, gaps...)).gallery()
			for _, d := range append(figures.Maps[:min(2, len(figures.Maps))], figures.Intervals[:2]...) {
				d.grid.Panels = d.grid.Panels[:min(2, len(d.grid.Panels))]
				if svg := string(figure.SVG(d.grid)); strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
					t.Errorf("%s of %v over %d axes has a coordinate that is not finite", d.Name, gaps, len(axes))
				}
			}
		}
	}
}
