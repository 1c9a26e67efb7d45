// Package advice tells why a method stalled or diverged, and which settings would take the causes away.
package advice

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A Method is one --algo of a run.
type Method struct {
	Label   string
	Given   *spec.Spec // its options as the user gave them
	Options *spec.Spec // with the defaults and the searches' results
	Traits  agreed.Traits
	Notes   []note.Note // from before it ran
}

// A Case is a method that has ended, and the run that it was part of.
type Case struct {
	Method
	Outcome *record.Run
	Finding judge.Finding
	Others  []Method // the run's other methods

	Facts   *agreed.Facts
	Model   *wire.Model
	Measure record.Measure
	Rows    int    // of the data
	Churn   string // the value of --churn
	Theory  bool   // its rounds are the theorem's
	Iters   int    // 0 for no limit
	Until   time.Duration
	Eps     float64
	Links   int
	// RoundsBehind is how many rounds the slowest node was behind the fastest, at the end.
	RoundsBehind int64
	// MembersApart says that events have split the network for good, so that every method stalls.
	MembersApart bool

	causes  []note.Kind
	flags   []string
	advised *spec.Spec // the method's options
	changed []string   // those of them that the advice sets

	advisesMethod bool // the advice is another method, or other options
}

// Explain returns a note on a run that went wrong in one of the ways that can be told apart.
func Explain(c Case) (n note.Note, found bool) {
	c.advised = c.Options.Clone()
	until, iters := c.Until, c.Iters // the advice may change them
	switch verdict := c.Finding.Verdict; {
	case verdict == record.VerdictReached:
		return note.New(note.Dip, "level", fmt.Sprintf("%.2g", c.Finding.Floor)), c.Finding.Dip
	case c.Outcome.Messages > 0 && c.Outcome.Delivered == 0:
		return note.New(note.NothingArrived), true
	case verdict == record.VerdictDiverged:
		n = note.New(note.Grown)
		c.explainGrowth()
	case verdict == record.VerdictStalled && !c.Finding.FewRows && !c.MembersApart:
		n = note.New(note.Stalled, "error", judge.Measured(c.Measure).String())
		c.explainFloor()
	}
	if c.Until != until {
		c.flags = append(c.flags, "--until", c.Until.String())
	}
	if c.Iters != iters {
		c.flags = append(c.flags, "--iters", strconv.Itoa(c.Iters))
	}
	n.Causes, n.Flags = c.causes, c.flags
	c.adviseMethod(&n)
	return n, c.causes != nil
}

func (c *Case) because(cause note.Kind) { c.causes = append(c.causes, cause) }

// set advises a value for one of the method's options.
func (c *Case) set(option, value string) {
	c.advised.Resolve(option, value)
	c.changed = append(c.changed, option)
	c.advisesMethod = true
}

// replaceMethod advises another method, with flows if messages can be missing and it names no consensus.
func (c *Case) replaceMethod(text string) {
	c.advised, _ = algo.Parse(text)
	c.changed = nil
	c.advisesMethod = true
	if c.Model.Lossy && c.advised.Text("consensus") == "" && c.advised.Takes("consensus") {
		c.set("consensus", "flow")
	}
}

// setRounds advises a number of rounds.
func (c *Case) setRounds(rounds int) { c.set("rounds", strconv.Itoa(rounds)) }

// adviseMethod adds the method as advised to n. If the run has such a method already, n names that one.
func (c *Case) adviseMethod(n *note.Note) {
	if !c.advisesMethod {
		return
	}
	for _, other := range c.Others {
		if c.flags == nil && c.isAdvised(other) {
			n.Compare = []string{other.Label}
			return
		}
	}
	c.advised.Resolve("label", "")
	n.Algos = []string{c.advised.String()}
}

// isAdvised reports whether another method of the run is the one that is advised. It must agree in
// every option that the advice sets, and in every option that the user gave to it.
func (c *Case) isAdvised(other Method) bool {
	if spec.Title(other.Options) != spec.Title(c.advised) {
		return false
	}
	for _, o := range spec.Options(other.Options) {
		matters := slices.Contains(c.changed, o.Name) || other.Given.Text(o.Name) != "" && o.Name != "label"
		value := c.advised.Text(o.Name)
		if matters && other.Options.Text(o.Name) != value && other.Given.Text(o.Name) != value {
			return false
		}
	}
	return true
}

// switchConsensus advises the consensus with which the method is exact under any timing. What the
// user gave stays, and the defaults are left to be worked out again.
func (c *Case) switchConsensus() {
	c.set("consensus", c.Traits.Cure)
	for _, option := range []string{"step", "rounds"} {
		if c.advised.Takes(option) {
			c.advised.Resolve(option, c.Given.Text(option))
		}
	}
}

func (c *Case) explainGrowth() {
	tooLong := c.Traits.Step*c.Facts.LLocal > 2 // such a step needs no help to diverge
	offlineNodesWork := c.Model.Events == nil || c.Model.Events.Offline == nil
	_, searchFailed := note.Find(c.Notes, note.SearchFailed)
	forgetsTooSoon := !tooLong && c.explainByForgetting()
	switch {
	case c.Churn != "" && offlineNodesWork && c.unstableAlone():
		c.because(note.SteppingAlone)
		c.advisePause()
	case !tooLong && c.explainByMessages(), forgetsTooSoon:
		// Those calls have added the causes and the advice.
	case c.Traits.Warning != "" && !tooLong, searchFailed:
		// An earlier note has said why.
	case tooLong && !c.Outcome.Tuned:
		c.because(note.StepTooLong)
		c.explainByMessages()
		c.set("step", spec.Tuned)
	case c.Churn != "" && offlineNodesWork && c.Traits.Step == 0 && c.Options.Takes("rounds"):
		c.because(note.Offline)
		c.advisePause()
	case c.Traits.Step > 0 && !c.Outcome.Tuned && c.Traits.Variant != "warm":
		c.because(note.StepUnsuited)
		c.set("step", spec.Tuned)
	case c.Options.Takes("rounds") && !c.Theory:
		c.because(note.TooFewRounds)
		c.setRounds(max(4*c.Options.Int("rounds"), c.roundsFor(0.01), int(2*c.Facts.Age+1)))
	}
}

// advisePause advises that offline nodes wait, and the consensus with which the method is then exact.
func (c *Case) advisePause() {
	churn, _, _ := strings.Cut(c.Churn, ",offline=")
	c.flags = []string{"--churn", churn + ",offline=pause"}
	if c.Traits.Cure != "" {
		c.switchConsensus()
	}
}

// unstableAlone reports whether some node would diverge if it had no neighbours. That is so for a
// method such as DAccGD, which mixes for several rounds and takes its step from the nodes' mean L_i, once
// some L_i is 8/3 of that mean.
func (c *Case) unstableAlone() bool {
	return c.Traits.Step == 0 && c.Options.Takes("rounds") && c.Facts.LLocal > 8.0/3*c.Facts.LGlobal
}

func (c *Case) explainFloor() {
	o := c.Outcome
	fixedBatch := c.Options.Text("batch") != "" && c.Options.Float("growth") <= 1 && !c.Traits.SAGA
	if fixedBatch && o.RowsUsed < o.Gradients*int64(c.Rows) {
		c.because(note.BatchNoise)
		c.set("growth", spec.Format(min(10, 1+spec.Rounded(40/float64(o.Gradients)))))
	}
	if c.explainByRestarts() || c.explainByDecay() {
		return
	}
	if c.Traits.Clocks != nil {
		c.explainFloorWithoutRounds()
		return
	}
	forgetsTooSoon := c.explainByForgetting()
	if c.explainByDepartures() || c.explainByMessages() || forgetsTooSoon {
		return
	}
	if !c.Traits.Inexact || c.Theory { // the method has no floor of its own
		return
	}
	switch {
	case c.causes != nil:
		c.because(note.OwnFloor)
		c.lowerFloor(1e-4)
	case o.Gap > c.mostCostOfDisagreement():
		// The nodes agree too well for that to be the cause, and no other is known.
	case c.Churn != "" && c.Options.Takes("rounds"):
		c.because(note.Offline)
		c.lowerFloor(1e-4)
	case c.Churn != "":
		c.because(note.Offline)
		c.replaceMethod("daccgd:consensus=warm")
	case c.Options.Takes("rounds"):
		c.because(note.FixedRounds)
		factor := 1e-4
		if c.Eps > 0 {
			factor = min(c.Eps/c.Finding.Floor, 1e-2)
		}
		c.lowerFloor(factor)
	default:
		c.because(note.FixedStep)
		c.lowerFloor(0)
	}
}

// explainByRestarts deals with churn that crashes nodes, and reports whether that is a cause.
func (c *Case) explainByRestarts() bool {
	if c.Model.Events == nil || c.Model.Events.WhileOffline != wire.Crashed {
		return false
	}
	c.because(note.Restarts)
	c.advisePause()
	return true
}

// explainByDecay deals with a step that has fallen below a tenth of the first, and reports whether it has.
func (c *Case) explainByDecay() bool {
	if !c.Traits.Decays || float64(c.Outcome.Iterations) < 10*c.Options.Float("decay") || c.Traits.Clocks != nil && c.ratesDiffer() {
		return false
	}
	c.because(note.StepDecayed)
	c.set("decay", spec.Tuned)
	return true
}

// ratesDiffer reports whether some nodes are slower than others to the end.
func (c *Case) ratesDiffer() bool {
	lasting := func(e wire.Event) bool {
		return e.Kind == wire.Slow && e.End == wire.Forever && len(e.Nodes) < c.Facts.Nodes
	}
	return c.Model.Slowest > 1 || slices.ContainsFunc(c.Model.Events.All(), lasting)
}

func (c *Case) explainFloorWithoutRounds() {
	switch {
	case c.Traits.Inexact && c.ratesDiffer(): // a shorter step would leave that bias
		c.because(note.UnevenRates)
	case c.Traits.Inexact && c.Traits.Step > 0:
		c.because(note.FixedStep)
		c.shortenStep()
	case c.Model.Events.LoseState():
		c.because(note.StateLost)
	}
}

// explainByDepartures deals with nodes that have left, and reports whether they are a cause.
func (c *Case) explainByDepartures() bool {
	if c.Outcome.Members == nil || !c.Options.Takes("forget") || c.Options.Text("forget") != "" {
		return false
	}
	switch {
	case c.Traits.PerPeer:
		c.because(note.Remembered)
	case c.Traits.Cure != "":
		c.because(note.Drift)
	default:
		return false
	}
	if c.Traits.Cure != "" {
		c.switchConsensus()
	}
	// Too short a limit also forgets peers that are only quiet for a while.
	c.set("forget", spec.Format(spec.Rounded(max(50, float64(c.Outcome.Rounds/10)))))
	return true
}

// explainByForgetting deals with forget= on a network whose peers can be silent, and reports whether that is a cause.
func (c *Case) explainByForgetting() bool {
	peersFallSilent := c.Outcome.Dropped > 0 || c.Churn != "" || !c.Facts.Static
	forgets := c.Traits.PerPeer && c.Options.Takes("forget") && c.Options.Text("forget") != ""
	if !forgets || !peersFallSilent {
		return false
	}
	c.because(note.ForgetsTooSoon)
	if c.Outcome.Members == nil { // nobody has left, so nobody needs to be forgotten
		c.set("forget", "")
	} else {
		c.set("forget", spec.Format(10*c.Options.Float("forget")))
	}
	return true
}

// mostCostOfDisagreement is the greatest gap that the nodes' disagreement could explain. In the theorem's
// proof, a mean consensus error e costs a gap of about √κ·(L²/μ)·e. This allows a thousand times that.
func (c *Case) mostCostOfDisagreement() float64 {
	f := c.Facts
	return 1e3 * math.Sqrt(f.LGlobal/f.MuGlobal) * f.LLocal * f.LLocal / f.MuGlobal * c.Outcome.Consensus / float64(f.Nodes)
}

// explainByMessages deals with missing and old messages, and reports whether they are a cause.
func (c *Case) explainByMessages() bool {
	o := c.Outcome
	// Nodes that keep up differ by at most a round for each hop, and by the iteration under way.
	fellBehind := c.RoundsBehind > int64(c.Facts.Nodes)+2*o.Rounds/int64(max(o.Iterations, 1))
	unheard := c.Model.Timing == wire.Deadline && o.Late > 0 && fellBehind
	imperfect := c.Model.Lossy && o.Dropped+o.Late+o.Staleness.Max > 0 || c.Model.Events.LoseMessages()
	switch {
	case unheard:
		c.because(note.StragglersUnheard)
		c.adviseSync()
	case imperfect && !c.Traits.OwnRule && c.Model.Missing != wire.Symmetric:
		c.because(note.Drift)
	default:
		return false
	}
	switch {
	case unheard && o.Dropped == 0 || c.Traits.OwnRule:
		// To wait for the stragglers is enough.
	case c.flowsWouldCure():
		c.switchConsensus()
		return true
	case c.Model.Events.LoseMessages():
		// No setting brings back what an event loses.
	default:
		c.adviseEveryMessage()
	}
	if c.Traits.Inexact { // its own floor would hide the gain
		c.because(note.OwnFloor)
		c.lowerFloor(1e-4)
	}
	return true
}

// adviseEveryMessage advises the settings under which no message is missing or old.
func (c *Case) adviseEveryMessage() {
	c.flags = nil
	if c.Model.Timing != wire.Sync {
		c.adviseSync()
	}
	if c.Outcome.Dropped > 0 {
		c.flags = append(c.flags, "--missing", "retry")
	}
}

// adviseSync advises sync timing. If no time would pass under it, a budget of time becomes one of iterations.
func (c *Case) adviseSync() {
	c.flags = []string{"--timing", "sync"}
	if c.Until > 0 && !c.Model.TimePassesUnderSync(c.Links) {
		c.Until = 0
		c.Iters = c.Outcome.Iterations
	}
}

// flowsWouldCure reports whether the method has a consensus with flows that is likely to work here.
// It is not, for a method that is proven only on static graphs, if some round's graph is not
// connected. On such networks, such as matchings, flows diverged under loss.
func (c *Case) flowsWouldCure() bool {
	if c.Traits.Cure == "" || c.Traits.Changing || c.Facts.Static {
		return c.Traits.Cure != ""
	}
	spectrum, err := c.Facts.Spectrum()
	return err == nil && (spectrum.Second < 1-1e-9 || c.Churn != "")
}

// lowerFloor advises what would lower the method's own floor by that factor. For a method with one
// round, the floor falls as the square of the step. For one with T rounds, it falls at least as fast as
// the disagreement that those rounds leave, which is (1 − λ)^(T/τ).
func (c *Case) lowerFloor(factor float64) {
	beyondLambda := c.Model.Lossy || c.Churn != "" || c.Traits.Variant != "" // λ knows nothing of these
	switch {
	case !c.Options.Takes("rounds"):
		c.shortenStep()
	case beyondLambda && c.Traits.Cure != "":
		c.switchConsensus()
	case beyondLambda:
		c.setRounds(4*c.Options.Int("rounds") + c.roundsFor(factor))
	default:
		c.setRounds(c.Options.Int("rounds") + c.roundsFor(factor))
	}
}

// shortenStep advises an eighth of the step, and a budget to match.
func (c *Case) shortenStep() {
	if c.advised.Takes("step") {
		c.set("step", spec.Format(spec.Rounded(c.Traits.Step/8)))
	}
	c.Until *= 8
	c.Iters *= 8
}

// roundsFor is how many rounds of gossip shrink the nodes' disagreement by that factor, or 0
// if the run is interrupted before that is known.
func (c *Case) roundsFor(factor float64) int {
	mixing, err := c.Facts.Mixing()
	if err != nil {
		return 0
	}
	return int(min(mixing.RoundsFor(factor), 1e8))
}
