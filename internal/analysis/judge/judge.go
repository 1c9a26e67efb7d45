// Package judge reads one method's trace, and says how the method fared. The terminal, the pages,
// sweeps, searches and advice all ask it. It answers with values, and makes no sentence.
package judge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Finding is a verdict with its evidence. The cost of each level is in the Curve.
type Finding struct {
	Verdict record.Verdict
	// Floor is the median error over the last fifth of the iterations: where a stalled method is.
	Floor float64
	// Tenfold is the iterations in which the error fell tenfold, at its rate over the last two
	// fifths of the run. It is +Inf if the error did not fall.
	Tenfold float64
	// FewRows says that the trace is too short to be sure whether the error was still falling.
	FewRows bool
	// Dip says that the target was met only by the last row, and that the rows before it are noise
	// around a higher level.
	Dip bool
}

// enoughRows gives each fifth of a trace a few rows.
const enoughRows = 13

// Judge gives the verdict on the rows so far, by the run's measure. The verdict is empty if the rows
// cannot tell a floor from progress.
// Whether the error still falls is judged by the rows since the last event started or ended.
func (c *Curve) Judge(p record.Problem) Finding { return c.judgeSince(lastChange(c.Impacts()), p) }

func (c *Curve) judgeSince(iteration int, p record.Problem) Finding {
	c.since = iteration
	if c.rows == 0 {
		return Finding{}
	}
	f := Finding{Floor: c.median(c.measure, 0.8, 1), Tenfold: math.Inf(1), FewRows: c.rowsSince() < enoughRows}
	if decades := math.Log10(c.median(c.measure, 0.6, 0.8) / f.Floor); decades > 0 {
		f.Tenfold = 0.2 * float64(c.last.Iteration-c.since) / decades
	}
	switch {
	case c.diverged(p):
		f.Verdict = record.VerdictDiverged
	case c.target != nil:
		f.Verdict = record.VerdictReached
		f.Dip = c.target == c.last && c.dipped()
	case c.measure.Of(c.last) <= c.measure.exactBelow(p, c.First()):
		f.Verdict = record.VerdictExact
	case c.last.Iteration == c.since:
		// There is no iteration to go by.
	case c.stalled():
		f.Verdict = record.VerdictStalled
	case f.FewRows && c.rowsSince() <= c.last.Iteration-c.since:
		// The rows skip iterations, and a floor could hide between them.
	default:
		f.Verdict = record.VerdictFalling
	}
	return f
}

// JudgeStored is Judge for a run that has ended. The run's own verdict stands, since it saw the
// whole trace, and the curve may be made from a sample. Earlier releases stored only a status.
func (c *Curve) JudgeStored(p record.Problem, run *record.Run) Finding {
	f := c.judgeSince(lastChange(run.Events), record.ProblemAtEnd(p, run))
	if run.Verdict != "" {
		f.Verdict = run.Verdict
	} else if run.Status == record.Diverged {
		f.Verdict = record.VerdictDiverged
	}
	return f
}

// stalled reports whether the error has stopped falling, or is plainly settling on a floor.
func (c *Curve) stalled() bool {
	// Compare the last quarter of the run with the second. The error is still falling if it is 1% below
	// all of that quarter, or 30% below its median, which is the test that a noisy curve can pass.
	q := c.measure
	now := c.median(q, 0.75, 1)
	if now >= 0.99*slices.Min(c.between(q, 0.25, 0.5)) && now >= 0.7*c.median(q, 0.25, 0.5) {
		return true
	}
	// If each fifth of the run gains a fixed share of what the one before did, the gains to come
	// are a geometric series.
	third, fourth, fifth := c.median(q, 0.4, 0.6), c.median(q, 0.6, 0.8), c.median(q, 0.8, 1)
	earlierGain, gain := third-fourth, fourth-fifth
	switch {
	case c.rowsSince() < enoughRows || fifth <= 0.8*fourth:
		return false
	case gain <= 0:
		return true
	}
	return gain < earlierGain && gain*gain/(earlierGain-gain) < 0.2*fifth
}

// dipped reports whether the second half of the run is noisy, and its trend would still be above the
// target after a quarter more iterations.
func (c *Curve) dipped() bool {
	errors := c.between(c.measure, 0.5, 1)
	errors = errors[:len(errors)-1] // without the dip itself
	if c.rowsSince() < enoughRows || len(errors) < 2 {
		return false
	}
	var shares, logs []float64
	rises := 0
	for i, err := range errors {
		shares = append(shares, 0.5+0.5*float64(i+1)/float64(len(errors)+1))
		logs = append(logs, math.Log(max(err, c.eps)))
		if i > 0 && err > errors[i-1] {
			rises++
		}
	}
	_, slope := stat.LinearRegression(shares, logs, nil, false)
	later := stat.Mean(logs, nil) + min(slope, 0)*(1.25-stat.Mean(shares, nil))
	return 4*rises >= len(errors) && later > math.Log(c.eps)
}

// NodesApart reports whether the nodes' own gap is far above that of their average, which no
// node has, so that to quote the latter would mislead.
func NodesApart(r record.Row) bool {
	rounding := 1e-13 * math.Abs(r.Objective)
	return r.NodeGap.Known && r.NodeGap.Value > 10*max(r.Gap, rounding, 1e-25)
}
