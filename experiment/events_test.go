package experiment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func TestEventsMatchTheReference(t *testing.T) {
	const methods = ` iters=120 every=60 algo=dgd:step=0.05 algo=dgd:step=0.05,consensus=flow algo=diging:step=0.02
		algo=diging:step=0.02,consensus=flow,forget=20 algo=daccgd:rounds=5 algo=daccgd:rounds=5,consensus=warm,forget=20`
	for lines := range slices.Chunk(oracleLines(t, "events.csv"), 12) {
		_, rows := run(t, "event="+strings.ReplaceAll(lines[0][0], " ", " event=")+methods+oracleProblem(t, "small", "static"))
		rows = slices.DeleteFunc(rows, func(r Row) bool { return r.Iteration == 0 })
		for i, line := range lines {
			if !matches(line[1:], rows[i], rows[i].Distance.Value) {
				t.Errorf("got %+v, want %v", rows[i], line)
			}
		}
	}
}

// The distances are those of the NumPy reference, to its one or two digits.
func TestWhichMethodsRecoverFromWhichEvents(t *testing.T) {
	long(t)
	problem := " nodes= l2=1e-2 every=7000 data=" + outside.Data(t, "heart_scale") + " contacts=" + outside.Data(t, "../inputs/regular-20.txt")
	const tracking = " iters=7000 algo=diging:step=0.2 algo=diging:step=0.2,consensus=flow algo=diging:step=0.2,consensus=flow,forget=50"
	const accelerated = " iters=1400 algo=daccgd:rounds=5 algo=daccgd:rounds=5,consensus=warm algo=daccgd:rounds=5,consensus=warm,forget=50"
	for event, want := range map[string][]float64{
		"cut:nodes=0-9,at=1000,for=1000":  {0, 0, 0, 0.06, 0, 0},
		"pause:nodes=3+7,at=1000,for=500": {0, 0, 0, 0.06, 0, 0},
		"crash:nodes=3+7,at=1000,for=500": {0.04, 0, 0, 0.06, 0, 0},
		"leave:nodes=3+7,at=1000":         {0.06, 0.06, 0, 0.12, 0.06, 0},
		"join:nodes=3+7,at=1000":          {0, 0, 0, 0.06, 0, 0},
	} {
		first, _ := run(t, "event="+event+problem+tracking)
		second, _ := run(t, "event="+event+problem+accelerated)
		for i, o := range append(first.Runs, second.Runs...) {
			got := o.Distance.Value
			if want[i] == 0 && got > 1e-16 || math.Abs(got-want[i]) > 0.005 {
				t.Errorf("%s: %s ends at %g, not %g", event, o.Spec, got, want[i])
			}
		}
	}
}

// At the members' optimum their gradients cancel, but for the l1 term. A method that is exact agrees with it.
func TestTheMembersOptimumIsTheirOwn(t *testing.T) {
	for _, problem := range []string{
		"data=synthetic:rows=203,features=4 partition=dirichlet:alpha=0.3",
		"data=synthetic:task=least-squares,rows=200,features=4,condition=2 partition=sorted l1=0.05",
		"data=quadratic:features=3,kappa=10,kappa-local=20",
		"data=synthetic:rows=200,features=3 objective=auc algo=extragradient:consensus=warm",
	} {
		s, err := shared.load(t.Context(), configure(t, problem))
		if err != nil {
			t.Fatal(err)
		}
		isMember := []byte{1, 0, 1, 1, 0, 0, 1, 1}
		g, err := s.problem.goalOf(t.Context(), isMember)
		if err != nil {
			t.Fatal(err)
		}
		x := g.optimum.X
		mean, one, value := make([]float64, len(x)), make([]float64, len(x)), s.config.L1*floats.Norm(x, 1)
		for i, local := range s.problem.locals {
			local.Gradient(one, x)
			floats.AddScaled(mean, float64(isMember[i])/5, one)
			value += float64(isMember[i]) / 5 * local.Value(x)
		}
		for j := range mean {
			off := math.Abs(mean[j] + math.Copysign(s.config.L1, x[j]))
			if x[j] == 0 {
				off = math.Abs(mean[j]) - s.config.L1
			}
			if off > 1e-9 {
				t.Errorf("%s: the gradient at %v is %v", problem, x, mean)
			}
		}
		if !s.facts.Saddle && !near(g.optimum.Value, value, 1e-14) || g.optimum.Error > 1e-12 {
			t.Errorf("%s: %+v, but the members' mean is %v", problem, g.optimum, value)
		}
	}
}

func TestARunResumesInTheMiddleOfAnEvent(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	const events = ` event=crash:nodes=25%,at=8,for=12 event=cut:nodes=0-2,at=10ms,for=40ms event=leave:nodes=5,at=14 event=slow:nodes=1,at=5,for=20
		churn=up=30,down=6,offline=crash latency=exponential:mean=2ms compute=1ms missing=stale iters=40 every=3
		algo=daccgd:rounds=2,consensus=warm,forget=4,batch=2,growth=1.05,estimator=saga algo=admm:rho=0.1,forget=3 timing=`
	for i, timing := range []string{"sync", "deadline:wait=3ms", "async", "free"} {
		runtime.GOMAXPROCS(1)
		want := runInto(t, events+timing)
		runtime.GOMAXPROCS(2 + i)
		for _, row := range []int{3, 4, 20} {
			c := configure(t, events+timing+" out="+t.TempDir())
			interrupt(t, shared.Run, c, row)
			resume(t, c.Out, 0)
			sameRun(t, timing, c.Out, want)
		}
	}
}

// Whatever happens to nodes, every message is accounted for, and where the rows are taken changes nothing.
func TestRandomEventsKeepTheBooks(t *testing.T) {
	oneCore(t)
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 11))
		timing := pick(random, "sync", "deadline", "async", "free")
		method := pick(random, "daccgd:rounds=2", "mudag:rounds=2", "asy-sonata:step=0.1/L", "push-diging:step=0.1/L", "admm:rho=0.1,forget=2", "led", "apm-c:pace=0.2", "nids")
		if (timing == "sync" || timing == "async") && (method == "nids" || method == "apm-c:pace=0.2") {
			method = "extra:step=0.1/L"
		}
		text := fmt.Sprintf("seed=%d algo=%s iters=15 dynamics=%s churn=%s bandwidth=%s", seed, method, pick(random, "static", "resample", "matching"),
			pick(random, "", "up=8,down=3,offline=pause", "up=3,down=8,offline=crash"), pick(random, "", "2e4")) + randomFaults(random, timing)
		for _, h := range randomEvents(random, 8, configure(t, text).Compute != "") {
			text += h.String()
		}
		o, sparse := outcome(t, text), outcome(t, text+" every=7")
		if o.Messages != o.Delivered+o.Dropped+o.InFlight || record.LastRow(o) != record.LastRow(sparse) {
			t.Errorf("%s: %+v, and with fewer rows %+v", text, o, sparse)
		}
	}
}

func init() {
	algo.Register(algo.Method{Name: "undeclared", Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
		return func(n algo.Node) algo.Machine {
			return &everMoreRounds{probe{s.Consensus(n, s.Dim), n, s.Vector(), s.Vector()}}
		}, nil
	}})
}

type everMoreRounds struct{ probe }

func (m *everMoreRounds) Begin(k int) int { return m.probe.Begin(k) + k }

func TestEventsWithNoMeaningAreRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"event=crash:nodes=8,at=1":                                        `crash:nodes=8,at=1: there is no node "8"`,
		"event=crash:nodes=5-2,at=1":                                      `no node "5-2"`,
		"event=crash:nodes=0%,at=1":                                       "above 0%",
		"event=crash:nodes=1":                                             "needs at=",
		"event=crash:nodes=1,at=1.5":                                      "whole number of rounds",
		"event=crash:nodes=1,at=1s":                                       "none passes",
		"event=cut:nodes=1,at=1s timing=deadline":                         "none passes",
		"event=crash:nodes=1,at=5,for=1s compute=1ms":                     "both be rounds",
		"event=crash:nodes=1,at=5,for=0":                                  "above 0",
		"event=leave:nodes=1,at=5,for=3":                                  "for",
		"event=slow:nodes=1,at=5":                                         "give --compute",
		"event=cut:nodes=100%,at=5":                                       "cuts nothing",
		"event=leave:nodes=0-3,at=5 event=pause:nodes=4-7,at=9,for=1":     "pause:nodes=4-7,at=9,for=1 can leave no node running",
		"event=pause:nodes=1,at=5,for=3 algo=apm-c":                       "--event pause:nodes=1,at=5,for=3 stops",
		"churn=offline=pause algo=nids timing=async":                      "depend on its iteration",
		"event=pause:nodes=1,at=5,for=30 algo=undeclared":                 "depend on its iteration",
		"event=cut:nodes=1,at=5 dynamics=static algo=dgd:consensus=choco": "--event loses messages",
		"algo=dgd:forget=5":                                               "option of consensus=flow or warm",
	} {
		_, err := shared.Run(t.Context(), configure(t, setting), nil)
		if !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", setting, err)
		}
	}
}

func TestEventsThatMisleadAreInTheHeadline(t *testing.T) {
	const ring = "graph=ring dynamics=static algo=daccgd:rounds=5 "
	for setting, want := range map[string]note.Kind{
		ring + "event=crash:nodes=1,at=6,for=3":             note.NoEffect,
		ring + "event=cut:nodes=1,at=1000":                  note.NoEffect,
		ring + "event=cut:nodes=1,at=100,for=100":           note.EventsUnfinished,
		ring + "event=cut:nodes=1,at=6,for=3 every=30":      note.EventsUnseen,
		ring + "event=cut:nodes=1,at=6,for=3":               "",
		ring + "event=leave:nodes=1+5,at=6":                 note.MembersApart,
		ring + "event=leave:nodes=1+2,at=6":                 "",
		"algo=dgd event=leave:nodes=1+5,at=6":               "",
		"algo=dgd event=pause:nodes=1,at=6":                 note.MembersApart,
		"algo=dgd event=cut:nodes=50%,at=6":                 note.MembersApart,
		"algo=dgd event=cut:nodes=1,at=6,for=3 latency=1ms": note.IdealLoss,
	} {
		result, _ := run(t, setting)
		var kinds []note.Kind
		for _, n := range record.AllNotes(result) {
			if note.InHeadline(n.Kind) {
				kinds = append(kinds, n.Kind)
			}
		}
		if want == "" && kinds != nil || want != "" && !slices.Contains(kinds, want) {
			t.Errorf("%s: %v, not %q", setting, kinds, want)
		}
	}
}

func TestNodesWithNamesGoByThem(t *testing.T) {
	path := t.TempDir() + "/graph.txt"
	write(t, path, "1 2\n2 3\n3 new-york\nnew-york 1\n")
	for nodes, want := range map[string]int{"new-york": 3, "1-3": 1, "1+new-york": 2} {
		if o := outcome(t, "algo=dgd nodes= graph-file="+path+" event=leave:at=3,nodes="+nodes); o.Running != want {
			t.Errorf("%s: %d are running", nodes, o.Running)
		}
	}
	_, err := shared.Run(t.Context(), configure(t, "algo=dgd nodes= graph-file="+path+" event=leave:at=3,nodes=0"), nil)
	if !usage.Is(err) || !strings.Contains(err.Error(), "by their names") {
		t.Error(err)
	}
}

func TestEventsChangeNoDefaultAndPutOffTheTarget(t *testing.T) {
	const setting = "dynamics=static algo=extra:consensus=flow algo=admm eps=1e-6 iters=2000 every=1 "
	calm, _ := run(t, setting)
	eventful, _ := run(t, setting+"event=crash:nodes=2,at=500,for=20")
	for i, o := range eventful.Runs {
		if o.Spec != calm.Runs[i].Spec || calm.Runs[i].Iterations > 500 || o.Iterations < 530 || o.Verdict != record.VerdictReached {
			t.Errorf("%s after %d iterations, and with no event %s after %d", o.Spec, o.Iterations, calm.Runs[i].Spec, calm.Runs[i].Iterations)
		}
	}
}
