package sweepreport

import (
	"fmt"
	"math"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// decay is 10^(−rate·x), recorded at only a few uneven places.
func decay(rate, end float64, status record.Status) path {
	p := path{status: status, log: true}
	for _, x := range []float64{0, end / (2 + rate), end} {
		p.points = append(p.points, figure.Point{X: x, Y: math.Pow(10, -rate*x)})
	}
	return p
}

func TestTheMedianCurveAndItsBand(t *testing.T) {
	s := medianCurve([]path{decay(3, 5, record.Budget), decay(1, 4, record.Budget), decay(2, 6, record.Budget)}, figure.Axis{}, curveSteps)
	for i, p := range s.Points {
		for rate, y := range map[float64]float64{1: s.High[i].Y, 2: p.Y, 3: s.Low[i].Y} {
			if math.Abs(math.Log10(y)+rate*p.X) > 1e-12 {
				t.Fatalf("at %v: %v, want a rate of %v", p.X, y, rate)
			}
		}
	}
	if end := s.Points[len(s.Points)-1].X; end != 4 {
		t.Errorf("it ends at %v, not with the first budget", end)
	}

	s = medianCurve([]path{decay(3, 1, record.Converged), decay(1, 2, record.Budget), decay(2, 1, record.Diverged), decay(1, 2, record.Budget), decay(1, 2, record.Budget)}, figure.Axis{}, curveSteps)
	last := len(s.Points) - 1
	if got := fmt.Sprintf("%.3g %.3g %.3g %.3g", s.Points[last].X, s.Low[last].Y, s.Points[last].Y, s.High[last].Y); got != "2 0.001 0.01 +Inf" {
		t.Errorf("a run that reached ε stays there, and one that diverged is infinite: got %s", got)
	}
}

func TestOutOfBudgetWhileFallingIsNotNever(t *testing.T) {
	all := results(nil, 0.5, 0.6, 0.7)
	for _, r := range all.Finished[:2] {
		r.Outcomes[0].Verdict = record.VerdictFalling
	}
	if got := newStudy(all).table().Rows[0].Figures[1]; got != (Figure{"> 20", "> 10", "never"}) {
		t.Errorf("runs cut off at 10 and 20 gradients, and one stalled: %v", got)
	}
}
