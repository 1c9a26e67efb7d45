package experiment

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/testkit/naive"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/network"
)

func hasNote(notes []note.Note, kind note.Kind) bool {
	_, found := note.Find(notes, kind)
	return found
}

// The time under the deadline is that of a NumPy loop which reads each node's iterate at each instant.
func TestAStragglersClockDoesNotReverseTheRanking(t *testing.T) {
	setting := "data=" + outside.Data(t, "heart_scale") + ` l2=0.01 nodes=18 graph=complete measure=nodes latency=1ms compute=1ms
		stragglers=fraction=0.05,slowdown=100 eps=3e-2 iters= until=40s every=1 algo=dgd:step=0.1 timing=`
	for timing, want := range map[string]float64{"deadline:wait=2ms": 0.306, "free:tick=2ms": 1.33, "sync": 7.101, "async:staleness=50": 27} {
		o := outcome(t, setting+timing)
		if math.Abs(o.Time/want-1) > 0.003 || hasNote(o.NoteFacts, note.ClocksApart) != strings.HasPrefix(timing, "async") {
			t.Errorf("%s: %v s, not %v; notes %q", timing, o.Time, want, o.Notes)
		}
	}
}

func TestALostMessageCostsTheDeadline(t *testing.T) {
	const setting = "algo=dgd iters=200 timing=deadline:wait=100ms "
	for faults, want := range map[string]float64{
		"latency=1ms compute=1ms": 0.4, "latency=1ms compute=1ms drop=1": 20.2, "drop=1": 20, "drop=1 missing=stale": 20,
	} {
		if o := outcome(t, setting+faults); o.Time != want {
			t.Errorf("%s: %v s, not %v", faults, o.Time, want)
		}
	}
}

func TestTimesUnderLossAreCalledAnIdealWhereTheyAre(t *testing.T) {
	for setting, ideal := range map[string]bool{
		"latency=1ms drop=0.1": true, "latency=1ms drop=0.1 timing=async": true, "latency=1ms drop=0.1 missing=retry": true,
		"latency=1ms": false, "drop=0.1": false, "latency=1ms drop=0.1 missing=retry:timeout=5ms": false,
		"latency=1ms drop=0.1 timing=deadline": false, "latency=1ms drop=0.1 timing=free": false,
	} {
		if result, _ := run(t, "algo=dgd iters=2 "+setting); hasNote(result.NoteFacts, note.IdealLoss) != ideal {
			t.Errorf("%s: %q", setting, result.Notes)
		}
	}
}

// A row under sync or async timing bears the time when the last node ended that iteration. By then a node
// h hops from that one may be h(s + 1) rounds further, for staleness s, and no more.
func TestHowFarNodesCanBeAheadOfALockstepRow(t *testing.T) {
	const iterations, nodes = 8, 4
	var furthest [2]int
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 3))
		staleness := 3 * int(seed%2)
		conditions := network.Conditions{
			Timing: fmt.Sprint("async:staleness=", staleness), Latency: "exponential:mean=1ms", Compute: "1ms", Stragglers: "fraction=0.25,slowdown=50",
		}
		model, err := conditions.Model(nodes, false, seed)
		if err != nil {
			t.Fatal(err)
		}
		s := eventSimulation{p: naive.NewProblem(t, random, nodes, 2, 0.1), mixer: "gossip", model: model}
		s.graphs = []naive.Graph{{{false, true, false, false}, {true, false, true, false}, {false, true, false, true}, {false, false, true, false}}}
		s.run(iterations)
		for _, l := range s.log {
			row := slices.IndexFunc(s.times, func(at wire.Time) bool { return at >= l.sent })
			if row > 0 { // the sender had finished l.round rounds by the time of that row
				furthest[seed%2] = max(furthest[seed%2], int(l.round)-probeRounds*row)
			}
		}
	}
	const hops = nodes - 1
	if furthest[0] < 1 || furthest[0] > hops || furthest[1] <= hops || furthest[1] > 4*hops {
		t.Errorf("a node was %d rounds ahead under sync, and %d with a staleness of 3", furthest[0], furthest[1])
	}
}

func TestUnderUntilEachMethodGetsAboutAThousandRows(t *testing.T) {
	oneCore(t)
	const text = "nodes=4 iters= latency=1ms compute=1ms algo=dgd algo=daccgd:rounds=12 algo=led:steps=3"
	_, rows := run(t, text+" until=20s")
	counts := map[string]int{}
	for _, row := range rows {
		counts[row.Method]++
	}
	if len(counts) != 3 || counts["dgd"] != 1001 || counts["daccgd"] != 1001 || counts["led"] != 1001 {
		t.Errorf("%v rows", counts)
	}
	if _, rows := run(t, "nodes=4 latency=1ms algo=dgd iters=2000 until=1h"); len(rows) != 1001 {
		t.Errorf("%d rows where --iters ends the run", len(rows))
	}
	for _, timing := range []string{"sync", "deadline:wait=2ms", "free"} {
		setting := text + " drop=0.1 every-time=7ms timing=" + timing
		c := configure(t, setting+" until=100ms out="+t.TempDir())
		interrupt(t, shared.Run, c, 5)
		if _, err := shared.Resume(t.Context(), Config{Out: c.Out, Until: 250 * time.Millisecond}, nil); err != nil {
			t.Fatal(err)
		}
		sameFiles(t, timing, c.Out, runInto(t, setting+" until=250ms"))
	}
}

func TestManyLocalStepsDoNotSlowLED(t *testing.T) {
	setting := "data=" + outside.Data(t, "heart_scale") + " l2=0.01 nodes=20 partition=sorted graph=ring dynamics=static iters=1000 every=100 algo=led:steps="
	five, fifty := outcome(t, setting+"5"), outcome(t, setting+"50")
	if one := outcome(t, setting+"1 iters=1"); !(fifty.NodeGap.Value < 1e-13) || !near(fifty.Step, five.Step/10, 1e-15) || one.Step != five.Step {
		t.Errorf("%s ends at %g, beside %s and %s", fifty.Spec, fifty.NodeGap.Value, five.Spec, one.Spec)
	}
}

func TestOfflineNodesThatTakeNoTimeAreInTheHeadline(t *testing.T) {
	for compute, want := range map[string]bool{"": true, "1ms": false} {
		result, _ := run(t, "nodes=10 algo=dgd timing=deadline latency=1ms churn=up=2000,down=1000 iters=100 compute="+compute)
		if hasNote(result.NoteFacts, note.OfflineRaces) != want {
			t.Errorf("compute %q: %q", compute, result.Notes)
		}
	}
}

func TestRowsByTimeNeedTime(t *testing.T) {
	err := new(Runner).Check(t.Context(), configure(t, "algo=dgd until=1s iters=300 every-time=1ms"))
	if err == nil || !strings.Contains(err.Error(), "--every-time") {
		t.Error(err)
	}
}

// An endsAfter is a context that ends once it has been asked so many times.
type endsAfter struct {
	context.Context
	asks int
}

func (c *endsAfter) Err() error {
	c.asks--
	if c.asks < 0 {
		return context.Canceled
	}
	return nil
}

// Otherwise the driver would not know that a row was due there.
func TestAnInterruptedAdvanceStopsShortOfItsRow(t *testing.T) {
	s, err := new(Runner).prepare(t.Context(), configure(t, "algo=dgd nodes=6 graph=ring timing=deadline:wait=1ms latency=2ms stragglers=fraction=0.3,slowdown=2"))
	if err != nil {
		t.Fatal(err)
	}
	for asks := range 40 {
		a, _ := newAgents(s, s.methods[0], s.network.model)
		a.whileRunning(t.Context(), func(ctx context.Context) error {
			for goal := 1; goal < 9; goal++ {
				err := a.scheduler.Advance(&endsAfter{ctx, asks}, goal)
				if reached, _ := a.scheduler.Progress(); (err == nil) != (reached >= goal) {
					t.Errorf("after %d asks: at iteration %d of %d; %v", asks, reached, goal, err)
				}
			}
			return nil
		})
	}
}
