package judge

import (
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// Start returns the error against which growth is measured. That is the first error, or where the
// run begins at the optimum, something small beside the objective there.
func Start(firstError, firstObjective float64) float64 {
	return max(firstError, 1e-3*math.Abs(firstObjective), math.SmallestNonzeroFloat64)
}

// StartGap is Start for the curve's gap. All nodes begin at one point, so it is their own gap too.
func (c *Curve) StartGap() float64 {
	first := c.First()
	return Start(first.Gap, first.Objective)
}

const blowUp = 1e4

// BlownUp reports whether an error has grown so far from start that the method has failed.
func BlownUp(err, start float64) bool { return !(err < blowUp*start) }

// BeyondRecovery reports whether the last row is so far gone that the run should end at once.
func (c *Curve) BeyondRecovery() bool {
	return c.rows > 0 && !(c.last.Gap <= 1e20*c.StartGap() && c.last.Consensus < math.Inf(1))
}

// diverged reports whether the run has gone wrong: by its gap, by its measure, or at its nodes.
func (c *Curve) diverged(p record.Problem) bool {
	if c.rows == 1 || c.BeyondRecovery() {
		return c.BeyondRecovery()
	}
	for _, q := range []Quantity{Gap, NodeGap, Distance} {
		last, start := q.Of(c.last), c.start(q, p)
		switch {
		case math.IsNaN(last):
			// The run does not have this quantity.
		case c.Strict && slices.ContainsFunc(c.buckets, func(b bucket) bool { return q.Of(b.high[q]) >= blowUp*start }):
			return true
		case q == Gap || q == c.measure:
			if c.endedWorse(q, start) || c.regrown(q, p) {
				return true
			}
		// Nodes may rest far from an average that is good. That is a floor, unless they are flying apart.
		case BlownUp(last, start) || last > 2*start && c.growing(Consensus):
			return true
		}
	}
	return false
}

func (c *Curve) start(q Quantity, p record.Problem) float64 {
	if q == Distance && p.LGlobal > 0 { // a gap of g is at least 2g/L away
		return max(c.First().Distance.Value, 2*c.StartGap()/p.LGlobal)
	}
	return c.StartGap()
}

// endedWorse reports whether q ended well above its start, or was above it for most of the second
// half of a run that missed its target. The latter is how a logistic loss diverges: its gradients
// are bounded, so too long a step makes it jump about without ever overflowing.
func (c *Curve) endedWorse(q Quantity, start float64) bool {
	return q.Of(c.last) > 2*start || c.target == nil && c.median(q, 0.5, 1) > start
}

// regrown reports whether q fell, has since blown up from its least value, and is still growing.
func (c *Curve) regrown(q Quantity, p record.Problem) bool {
	least := math.Inf(1)
	for tenth := range 9 {
		least = min(least, c.median(q, float64(tenth)/10, float64(tenth+1)/10))
	}
	return c.growing(q) && BlownUp(c.median(q, 0.9, 1), max(least, q.exactBelow(p, c.First())))
}

// growing reports whether q grew by half in each of the last two tenths of the run. Growth that is
// only linear or quadratic in the iterations is slower than that.
func (c *Curve) growing(q Quantity) bool {
	eighth, ninth, tenth := c.median(q, 0.7, 0.8), c.median(q, 0.8, 0.9), c.median(q, 0.9, 1)
	return eighth > 0 && ninth > 1.5*eighth && tenth > 1.5*ninth
}
