package sweepreport

import (
	"fmt"
	"math"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
)

// Each list is the final gaps of one cell. The cells are x=0, x=1 and so on.
func TestTheBestCellAndWhatItCannotBeToldFrom(t *testing.T) {
	failed := math.NaN()
	for _, c := range []struct {
		cells [][]float64
		want  string
	}{
		{[][]float64{{4, 5, 6}, {1, 2, 3}}, "x=1 {2 1 3} Its interval is below those of all the other cells."},
		{[][]float64{{3, 5, 6}, {1, 2, 3}, {7, 8, 9}}, "x=1 {2 1 3} The intervals cannot tell it from x=0."},
		{[][]float64{{1, 2}, {1, 3}, {1, 4}, {1, 5}, {1, 6}}, "x=0 {1.5 1 2} The intervals cannot tell it from x=1; x=2; and 2 other cells."},
		{[][]float64{{2}, {1}}, "x=1 {1  } One seed gives no interval, so this may be chance."},
		{[][]float64{{2e-7}, {1e-7}}, "x=0 {2e-7  } It ties with x=1."}, // both were stopped at ε
		{[][]float64{{1, 2}, {9, failed}}, "x=0 {1.5 1 2} The intervals cannot tell it from x=1."},
		{[][]float64{{-1}, {failed}}, " {  } No cell has a finite median."},
	} {
		axis := sweep.Axis{Key: "x"}
		all := results(nil)
		for cell, gaps := range c.cells {
			axis.Values = append(axis.Values, fmt.Sprint(cell))
			for _, r := range results(nil, gaps...).Finished {
				r.Cell = cell
				all.Finished = append(all.Finished, r)
			}
		}
		all.Axes, all.Seeds = []sweep.Axis{axis}, len(c.cells[0])
		s := newStudy(all)
		b := s.bests(finalOf(s.judged))[0]
		if got := fmt.Sprint(b.Cell, " ", b.Figure, " ", b.Doubt); got != c.want {
			t.Errorf("%v: %s\nwant %s", c.cells, got, c.want)
		}
	}
}

func TestAMethodThatNeverReachesTheTargetIsRankedByItsError(t *testing.T) {
	all := results([]sweep.Axis{{Key: "x", Values: []string{"0", "1"}}}, 2)
	all.Finished[1].Outcomes[0].Last.Gap = 1
	if b := newStudy(all).bests(gradients)[0]; b.Reason != "No median reaches ε." || b.Cell != "x=1" || b.Measure != "final gap" {
		t.Errorf("%+v", b)
	}
}

func TestACellThatRanOutOfBudgetSoonerIsNotRuledOut(t *testing.T) {
	all := results([]sweep.Axis{{Key: "x", Values: []string{"0", "1"}}}, 1e-7)
	all.Finished[1].Outcomes[0] = sweep.Outcome{Verdict: record.VerdictFalling, Last: record.Row{Gap: 1, Gradients: 9}}
	if b := newStudy(all).bests(gradients)[0]; b.Cell != "x=0" || b.Doubt != "With a larger budget, these might be cheaper: x=1." {
		t.Errorf("%+v", b)
	}
}
