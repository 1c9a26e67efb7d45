package judge

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

var problem = record.Problem{FStar: 0.5, Nodes: 4, LGlobal: 1, MuGlobal: 0.1}

// curveOf has the gaps of iterations 0 to last, in every so many.
func curveOf(eps float64, last, every int, gap func(k float64) float64) *Curve {
	c := NewCurve(record.Average, eps)
	for k := 0; k <= last; k += every {
		g := gap(float64(k))
		c.Add(record.Row{Iteration: k, Gap: g, Objective: problem.FStar + g})
	}
	return c
}

func TestVerdictsOnCurvesOfKnownForm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	noise := func() float64 { return math.Exp(random.NormFloat64()) }
	for _, c := range []struct {
		name string
		gap  func(k float64) float64
		want record.Verdict
	}{
		{"geometric", func(k float64) float64 { return math.Exp(-k / 100) }, record.VerdictFalling},
		{"slow and geometric", func(k float64) float64 { return math.Exp(-k / 10_000) }, record.VerdictFalling},
		{"1/k", func(k float64) float64 { return 1 / (1 + k) }, record.VerdictFalling},
		{"1/√k", func(k float64) float64 { return 1 / math.Sqrt(1+k) }, record.VerdictFalling},
		{"rippling", func(k float64) float64 { return math.Exp(-k/100) * (1.01 + math.Cos(k/20)) }, record.VerdictFalling},
		{"noisy and falling", func(k float64) float64 { return math.Exp(-k/200) * noise() }, record.VerdictFalling},
		{"an early floor", func(k float64) float64 { return 1e-6 + math.Exp(-k/10) }, record.VerdictStalled},
		{"a late floor", func(k float64) float64 { return 1e-6 + math.Exp(-k/42) }, record.VerdictStalled},
		{"a noisy floor", func(k float64) float64 { return 1e-4*noise() + math.Exp(-k/10) }, record.VerdictStalled},
		{"a rise to a floor", func(k float64) float64 { return math.Pow(math.Exp(-k/10)-1e-3*(1-math.Exp(-k/200)), 2) }, record.VerdictStalled},
		{"rounding", func(k float64) float64 { return math.Exp(-k/10) + 1e-16*math.Sin(k) }, record.VerdictExact},
		{"overflow", func(k float64) float64 { return math.Exp(k) }, record.VerdictDiverged},
		{"not a number", func(k float64) float64 { return math.Sqrt(999 - k) }, record.VerdictDiverged},
		{"jumping about", func(k float64) float64 { return 1 + min(k, 1000-k, 5) }, record.VerdictDiverged},
		{"late growth", func(k float64) float64 { return max(1/(1+k*k*k), k-997) }, record.VerdictDiverged},
		{"growth from a low", func(k float64) float64 { return math.Exp(-k/10) + 1e-20*math.Exp(k/30) }, record.VerdictDiverged},
	} {
		for _, every := range []int{1, 10} {
			if got := curveOf(0, 1000, every, c.gap).Judge(problem); got.Verdict != c.want {
				t.Errorf("%s, every %d: %+v, not %s", c.name, every, got, c.want)
			}
		}
	}
}

func TestTheEvidence(t *testing.T) {
	falling := curveOf(1.5e-3, 500, 1, func(k float64) float64 { return math.Pow(10, -(k+0.5)/100) })
	if f := falling.Judge(problem); f.Verdict != record.VerdictReached || math.Abs(f.Tenfold-100) > 1 || f.FewRows {
		t.Errorf("%+v", f)
	}
	if Level(32) != 0.01 || falling.Reached(32).Iteration != 200 || falling.Reached(36) != nil || falling.Target().Iteration != 282 {
		t.Errorf("it reached 0.01 at %+v, and its target at %+v", falling.Reached(32), falling.Target())
	}
	if f := curveOf(0, 1000, 500, func(k float64) float64 { return 3e-5 + math.Exp(-k) }).Judge(problem); f.Floor != 3e-5 || f.Verdict != record.VerdictStalled || !f.FewRows {
		t.Errorf("%+v", f)
	}
}

// The average is at the optimum throughout.
func TestNodesThatFlyApartHaveDivergedAndThoseThatRestApartHaveNot(t *testing.T) {
	for growth, want := range map[float64]record.Verdict{0: record.VerdictExact, 0.06: record.VerdictDiverged, 1: record.VerdictDiverged} {
		c := NewCurve(record.Average, 0)
		c.Add(record.Row{Gap: 1, Objective: 1.5})
		for k := 1; k <= 100; k++ {
			c.Add(record.Row{Iteration: k, Objective: 0.5, Consensus: 40 * math.Exp(growth*float64(k))})
		}
		c.SetNodeGap(record.Known(c.Last().Consensus / 8))
		if got := c.Judge(problem).Verdict; got != want {
			t.Errorf("growth %v: %s, not %s", growth, got, want)
		}
	}
}

func TestOnlyATouchFromANoisyHigherLevelIsADip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	noise := func() float64 { return math.Exp(0.4 * random.NormFloat64()) }
	for _, c := range []struct {
		name string
		gap  func(k float64) float64
		dip  bool
	}{
		{"a noisy floor above the target", func(k float64) float64 { return 3e-3*noise() + math.Exp(-k/10) }, true},
		{"a noisy fall through it", func(k float64) float64 { return math.Exp(-k/50) * noise() }, false},
		{"a smooth floor just below it", func(k float64) float64 { return 0.999e-3 + math.Exp(-k/10) }, false},
	} {
		curve := NewCurve(record.Average, 1e-3)
		for k := 0; curve.Target() == nil; k++ {
			curve.Add(record.Row{Iteration: k, Gap: c.gap(float64(k))})
		}
		if f := curve.Judge(problem); f.Verdict != record.VerdictReached || f.Dip != c.dip {
			t.Errorf("%s: %+v", c.name, f)
		}
	}
}

func TestAStrictCurveDoesNotForgiveABlowUp(t *testing.T) {
	for peak, want := range map[float64]record.Verdict{9e3: record.VerdictReached, 2e4: record.VerdictDiverged} {
		c := curveOf(1e-6, 2000, 1, func(k float64) float64 {
			if k == 333 {
				return peak
			}
			return math.Exp(-k / 100)
		})
		lenient := c.Judge(problem).Verdict
		c.Strict = true
		if strict := c.Judge(problem).Verdict; lenient != record.VerdictReached || strict != want {
			t.Errorf("with a peak of %g: %s, and strictly %s", peak, lenient, strict)
		}
	}
}
