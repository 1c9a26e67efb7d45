package experiment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/naive"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func certified(t *testing.T, text string) {
	t.Helper()
	o := outcome(t, "algo=daccgd:rounds=theory iters= every=1000 "+text)
	c := o.Certificate
	if c == nil || !c.Held || o.Iterations != c.Iterations || o.Rounds != int64(c.Iterations*c.Rounds) || o.Gap > c.GapBound || o.Consensus > c.ConsensusBound {
		t.Errorf("%s: %+v with certificate %+v", text, o, c)
	}
}

func TestTheTheoremHoldsOnRealData(t *testing.T) {
	long(t)
	for _, data := range []string{"a9a", "cadata"} {
		for _, network := range oracleNetworks {
			for _, eps := range []string{"1e-4", "1e-8"} {
				certified(t, "eps="+eps+oracleProblem(t, data, network))
			}
		}
	}
}

func TestTheTheoremHoldsOnRandomProblems(t *testing.T) {
	for seed := range uint64(25) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := 3 + random.IntN(4)
		p := naive.NewProblem(t, random, n, 1+random.IntN(4), math.Pow(10, -1.5*random.Float64()))
		_, contacts := naive.NewGraphs(t, random, n, 1+random.IntN(3), false, true)
		certified(t, fmt.Sprintf("seed=%d nodes= data=%s contacts=%s l2=%v eps=%v", seed, p.Path, contacts, p.L2, math.Pow(10, -1-9*random.Float64())))
	}
}

func TestACertificateCanFail(t *testing.T) {
	o := outcome(t, "algo=daccgd:rounds=theory iters= eps=1e-9 drop=0.5")
	if c := o.Certificate; c == nil || c.Held || c.GapHeld || o.Status != "budget" {
		t.Errorf("under loss: %+v with certificate %+v", o, c)
	}
	if o := outcome(t, "algo=daccgd:rounds=theory iters=3 eps=1e-9"); o.Certificate != nil || !strings.Contains(o.Notes[0], "no certificate") {
		t.Errorf("cut short: %+v", o)
	}
}

func TestDAccGDStaysFiniteLongAfterAOverflows(t *testing.T) {
	if o := outcome(t, "algo=daccgd:rounds=1 nodes=2 graph=ring iters=100000"); o.Iterations != 100000 || !(math.Abs(o.Gap) < 1e-14) {
		t.Errorf("%+v", o)
	}
}

func TestDAccGDConvergesOnEveryDynamics(t *testing.T) {
	for _, dynamics := range []string{"resample", "resample:every=7", "static", "dropout:p=0.4", "split:window=3", "matching", "mobility"} {
		if o := outcome(t, "algo=daccgd:rounds=80 iters=300 eps=1e-10 dynamics="+dynamics); o.Status != "converged" {
			t.Errorf("%s: %+v", dynamics, o)
		}
	}
}

func TestDAccGDConvergesOnTheWorkplaceTrace(t *testing.T) {
	long(t)
	if o := outcome(t, "algo=daccgd:rounds=648 l2=0.3 iters=100 eps=1e-9 nodes= slot=3600 contacts="+outside.Data(t, "InVS13.dat")); o.Status != "converged" {
		t.Errorf("%+v", o)
	}
}

func TestTheAdviceOnAFloorLowersIt(t *testing.T) {
	const setting = "graph=ring iters=400 eps=1e-11 algo=daccgd:rounds="
	stalled := outcome(t, setting+"3")
	advice := regexp.MustCompile(`try --algo daccgd:rounds=(\d+)`).FindStringSubmatch(strings.Join(stalled.Notes, "\n"))
	if advice == nil {
		t.Fatalf("no advice: %+v", stalled)
	}
	if o := outcome(t, setting+advice[1]); o.Gap > 1e-11 {
		t.Errorf("rounds=%s reaches only %g", advice[1], o.Gap)
	}
	for _, fine := range []string{"algo=daccgd:rounds=40 iters=400", "algo=dgd iters=300 l2=1e-4 data=synthetic", "algo=daccgd:rounds=40 iters=300 l2=1e-6 data=synthetic"} {
		if o := outcome(t, fine); len(o.Notes) > 0 {
			t.Errorf("%s: needless advice %q", fine, o.Notes)
		}
	}
}

func floorOf(t *testing.T, text string) float64 {
	t.Helper()
	_, rows := run(t, text)
	var gaps []float64
	for _, row := range rows[len(rows)*4/5:] {
		gaps = append(gaps, row.Gap)
	}
	slices.Sort(gaps)
	return gaps[len(gaps)/2]
}

func TestRatioConsensusRemovesTheFloorOfLoss(t *testing.T) {
	long(t)
	for _, dynamics := range []string{"static", "resample"} {
		setting := fmt.Sprintf("data=%s scale=standard l2=1e-2 nodes=20 drop=0.2 iters=500 dynamics=%s algo=daccgd:", outside.Data(t, "cadata"), dynamics)
		for _, rounds := range []string{"rounds=10", "rounds=40"} {
			if floor := floorOf(t, setting+rounds); floor < 1e-6 || floor > 1e-4 {
				t.Errorf("%s, %s: plain gossip stalls at %g, not near 1e-5", dynamics, rounds, floor)
			}
		}
		if floor := floorOf(t, setting+"rounds=40,consensus=ratio"); floor > 1e-12 {
			t.Errorf("%s: ratio consensus stalls at %g", dynamics, floor)
		}
	}
}

func TestBatches(t *testing.T) {
	const setting = "data=synthetic:task=least-squares,rows=40000,features=4,condition=2 nodes=4 algo=daccgd:rounds=10,batch="
	small, large := floorOf(t, "iters=600 "+setting+"4"), floorOf(t, "iters=600 "+setting+"64")
	if later := floorOf(t, "iters=2400 "+setting+"4"); small < 8*large || small > 32*large || later < small/2 {
		t.Errorf("fixed batches stall at %g, later %g, and with 16 times the rows at %g", small, later, large)
	}
	if early, late := floorOf(t, "iters=200 "+setting+"4,growth=1.01"), floorOf(t, "iters=600 "+setting+"4,growth=1.01"); late > early/10 {
		t.Errorf("a growing batch goes from %g only to %g", early, late)
	}
	if o := outcome(t, "iters=4 "+setting+"2000,growth=2"); o.RowsUsed != 4*(2000+4000+8000+10000) {
		t.Errorf("%d rows used", o.RowsUsed)
	}
}

func TestATunedStepIsNearTheBestOnAFineGrid(t *testing.T) {
	long(t)
	for _, name := range []string{"extra", "diging"} {
		setting := fmt.Sprintf("data=%s scale=standard l2=0.1 nodes=10 dynamics=static eps=1e-8 every=1 algo=%s:step=", outside.Data(t, "cadata"), name)
		tuned := outcome(t, "iters=5000 "+setting+"tuned")
		if tuned.Status != "converged" || !tuned.Tuned || tuned.Gradients != int64(tuned.Iterations) {
			t.Fatalf("%+v", tuned)
		}
		// No step on the grid may get there in under 1/1.2 of the iterations.
		for step := 0.1; step < 8; step *= 1.04 {
			if o := outcome(t, fmt.Sprintf("iters=%d %s%v/L", tuned.Iterations*10/12, setting, step)); o.Status == "converged" {
				t.Errorf("%s: %v/L takes %d iterations, and the tuned step %d", name, step, o.Iterations, tuned.Iterations)
			}
		}
	}
}

func TestTwoMethodsThatFollowTheTheoremShareItsNotes(t *testing.T) {
	const text = "eps=0.1 iters=2 drop=0.1 algo=daccgd:rounds=theory"
	one, _ := run(t, text)
	two, _ := run(t, text+" algo=daccgd:rounds=theory,label=again")
	if len(one.Notes) == 0 || len(two.Notes) != len(one.Notes) {
		t.Errorf("%q, against %q", two.Notes, one.Notes)
	}
}
