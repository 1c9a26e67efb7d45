package experiment

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A faulty machine goes wrong on node 3 in iteration 4, in the way that its option says.
type faulty struct {
	algo.Consensus
	node, fault int
	x           []float64
}

func (m *faulty) Begin(k int) int {
	m.Start(m.x)
	if m.node == 3 && k == 4 {
		if m.fault == 0 {
			panic("boom")
		}
		return 2
	}
	return 1
}

func (m *faulty) End()               {}
func (m *faulty) Iterate() []float64 { return m.x }
func (m *faulty) State(algo.State)   {}

func init() {
	algo.Register(algo.Method{
		Name: "faulty", Options: []algo.Option{{Name: "fault", Default: "0"}},
		Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
			return func(n algo.Node) algo.Machine {
				return &faulty{s.Consensus(n, s.Dim), n.ID, int(s.Option("fault")), s.Vector()}
			}, nil
		},
	})
}

var everyTiming = []string{"sync", "deadline:wait=2ms", "async:staleness=2", "free", "realtime:tick=200us"}

func TestAFaultyMachineEndsTheRunAndItsGoroutines(t *testing.T) {
	defer goleak.VerifyNone(t)
	for _, timing := range everyTiming {
		_, err := shared.Run(t.Context(), configure(t, "algo=faulty every=10 timing="+timing), nil)
		if err == nil || usage.Is(err) || !strings.Contains(err.Error(), "node 3 panicked in iteration 4: boom") {
			t.Errorf("%s: %v", timing, err)
		}
	}
	if _, err := shared.Run(t.Context(), configure(t, "algo=faulty:fault=1"), nil); err == nil || !strings.Contains(err.Error(), "different numbers of rounds in iteration 4") {
		t.Errorf("uneven rounds: %v", err)
	}
}

func TestACancelledRunEndsWithItsGoroutines(t *testing.T) {
	defer goleak.VerifyNone(t)
	for _, timing := range everyTiming {
		for _, rounds := range []string{"3", "1e9"} {
			ctx, cancel := context.WithCancel(t.Context())
			c := configure(t, "iters=1e9 algo=daccgd:rounds="+rounds+" algo=dgd timing="+timing)
			result, err := shared.Run(ctx, c, func(Row) { time.AfterFunc(5*time.Millisecond, cancel) })
			if !errors.Is(err, context.Canceled) || len(result.Runs) != 2 || result.Runs[0].Status != "interrupted" || result.Runs[1].Status != "interrupted" {
				t.Errorf("%s: %+v, %v", timing, result, err)
			}
			cancel()
		}
	}
}

func TestTheTraceDependsOnTheSeedAlone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	const faults = ` nodes=14 latency=pareto:min=300us compute=exponential:mean=1ms bandwidth=1e5 drop=bursty:p=0.1,length=3
		stragglers=fraction=0.2,slowdown=4 churn=up=30,down=5 missing=stale timing=`
	for _, setting := range []string{"", faults + "sync", faults + "deadline:wait=3ms", faults + "async", faults + "free"} {
		var first []Row
		for _, procs := range []int{1, 2, 8} {
			runtime.GOMAXPROCS(procs)
			_, rows := run(t, "algo=daccgd:batch=5 algo=diging"+setting)
			if first == nil {
				first = rows
			} else if !slices.Equal(rows, first) {
				t.Errorf("%q: GOMAXPROCS %d gives another trace", setting, procs)
			}
		}
		if _, alone := run(t, "algo=diging"+setting); !slices.Equal(alone, first[31:]) {
			t.Errorf("%q: a method's rows change with the methods beside it", setting)
		}
		if _, sparse := run(t, "algo=diging every=7"+setting); sparse[4] != first[31+28] {
			t.Errorf("%q: a row changes with --every", setting)
		}
		if _, other := run(t, "algo=diging seed=2"+setting); slices.Equal(other, first[31:]) {
			t.Errorf("%q: the seed changes nothing", setting)
		}
	}
}

func TestADivergingMethodLeavesTheOthersAlone(t *testing.T) {
	for _, data := range []string{"", "data=synthetic l2=1e-4"} { // one overflows, the other thrashes
		result, _ := run(t, "iters=300 algo=diging:step=100/L algo=nids dynamics=static "+data)
		if bad, good := result.Runs[0], result.Runs[1]; bad.Status != "diverged" || good.Status != "budget" || good.Iterations != 300 {
			t.Errorf("%q: %+v and %+v", data, bad, good)
		}
	}
}

func TestEpsEndsTheTraceAtTheFirstRowThatMeetsIt(t *testing.T) {
	result, rows := run(t, "algo=extra iters=1000 every=3 eps=1e-6")
	last := len(rows) - 1
	if result.Runs[0].Status != "converged" || rows[last].Gap > 1e-6 || rows[last-1].Gap <= 1e-6 || rows[last].Iteration != 3*last {
		t.Errorf("%+v after %+v", rows[last], rows[last-1])
	}
}

func TestLabels(t *testing.T) {
	result, _ := run(t, "iters=1 algo=DAccGD algo=daccgd:rounds=2 algo=APM_C algo=dgd:label==1+1 algo=dgd")
	if want := []string{"daccgd", "daccgd:rounds=2", "apm-c", "=1+1", "dgd"}; !slices.Equal(result.Methods, want) {
		t.Errorf("%q", result.Methods)
	}
}

func TestSmallNetworksRunEveryMethod(t *testing.T) {
	const all = " iters=3000 eps=1e-8 algo=daccgd:rounds=20 algo=extra algo=diging algo=mudag algo=apm-c algo=nids algo=opapc algo=adom+ algo=acc-gt algo=push-diging algo=asy-sonata"
	for _, network := range []string{"nodes=1 dynamics=static", "nodes=2 graph=ring", "nodes=4 graph=torus"} {
		result, _ := run(t, network+all)
		for _, o := range result.Runs {
			if o.Status != "converged" {
				t.Errorf("%s: %+v", network, o)
			}
		}
	}
}

func TestNotesOnWhatIsNotProven(t *testing.T) {
	for setting, want := range map[string]string{
		"algo=extra":                 "a graph that changes",
		"algo=extra dynamics=static": "",
		"algo=daccgd":                "",
		"algo=daccgd drop=0.1":       "lost, late or old",
		"algo=daccgd drop=0.1 missing=retry latency=1ms":       "",
		"algo=daccgd drop=0.1 missing=symmetric":               "",
		"algo=daccgd:consensus=ratio directed=true":            "one-way links",
		"algo=nids dynamics=static churn=up=20,down=2":         "a graph that changes",
		"algo=asy-sonata:step=0.1 dynamics=static timing=free": "",
		"algo=diging timing=async latency=1ms":                 "lost, late or old",
		"algo=diging timing=async:staleness=0 latency=1s":      "",
	} {
		if notes := strings.Join(outcome(t, "iters=2 "+setting).Notes, "\n"); !strings.Contains(notes, want) || want == "" && notes != "" {
			t.Errorf("%s: notes %q, want %q", setting, notes, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for setting, want := range map[string]string{
		"missing=symmetric timing=async":                             "--missing symmetric",
		"missing=symmetric timing=free":                              "--missing symmetric",
		"missing=symmetric directed=true":                            "--directed",
		"missing=retry drop=1":                                       "--missing retry",
		"algo=daccgd:consensus=ratio timing=free":                    "consensus=ratio",
		"algo=mudag:consensus=ratio timing=realtime":                 "consensus=ratio",
		"algo=mudag:consensus=fastmix":                               "static",
		"algo=daccgd directed=true":                                  "consensus=ratio",
		"algo=extra directed=true":                                   "two-way links",
		"algo=extra l1=0.1":                                          "no proximal step",
		"algo=opapc":                                                 "--dynamics static",
		"algo=mudag l2=0 data=synthetic":                             "strongly convex",
		"algo=adom+:rounds=1 dynamics=matching":                      "does not always connect",
		"algo=daccgd:rounds=theory":                                  "needs --eps",
		"algo=daccgd:rounds=theory eps=1e-4 l1=1":                    "--l1",
		"algo=dgd:growth=1.1":                                        "needs batch=",
		"algo=dgd:estimator=saga":                                    "needs batch=",
		"algo=dgd:estimator=saga,batch=1 data=quadratic":             "has none",
		"algo=dgd:consensus=warm":                                    "cannot take consensus=warm",
		"algo=dgd:consensus=flow directed=true":                      "two-way links",
		"algo=daccgd:consensus=warm,rounds=theory eps=1e-4":          "does not cover",
		"algo=dgd:consensus=choco":                                   "one fixed graph",
		"algo=dgd:consensus=choco dynamics=static churn=up=9,down=2": "one fixed graph",
		"algo=dgd:consensus=choco dynamics=static drop=0.1":          "every message",
		"algo=dgd:consensus=choco,bits=3 dynamics=static":            "no meaning with compress=top-k",
		"algo=dgd:keep=0.1":                                          "an option of consensus=choco",
		"algo=dgd algo=dgd":                                          "label=",
		"algo=daccgd:step=tuned":                                     "unknown daccgd option",
		"drop=1.5":                                                   "from 0 to 1",
		"drop=bursty:p=0.9,length=2":                                 "length=9",
		"latency=3":                                                  "a duration",
		"latency=uniform:min=2ms,max=1ms":                            "above max",
		"stragglers=slowdown=0.5":                                    "slowdown",
		"stragglers=fraction=0.5 compute=0s":                         "means nothing",
		"latency=8760h iters=1000 algo=dgd":                          "virtual time",
		"nodes=201":                                                  "200",
		"data=synthetic:features=2000 nodes=2000 max-memory=0.5":     "--max-memory",
	} {
		if _, err := shared.Run(t.Context(), configure(t, setting), nil); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v; want %q", setting, err, want)
		}
	}
	c := configure(t, "")
	c.L2 = -1
	if err := shared.Check(t.Context(), c); !usage.Is(err) || !strings.Contains(err.Error(), "--l2 must be") {
		t.Errorf("a bad value set from Go: %v", err)
	}
}

// Where receivers may hold its messages, a node allocates their data once a round. Nothing else may
// grow with the messages, of which it sends about 13 a round.
func TestTheSteadyStateAllocatesNothingPerMessage(t *testing.T) {
	if raceDetector {
		t.Skip("under the race detector sync.Pool drops what it is given")
	}
	oneCore(t) // a step in several lanes allocates a little more
	for setting, perRound := range map[string]int64{
		"algo=daccgd": 0, "algo=daccgd:consensus=ratio drop=0.2 latency=1ms": 0,
		"algo=diging timing=async latency=exponential:mean=1ms": 1, "algo=dgd:consensus=flow,step=0.1 timing=free compute=exponential:mean=1ms": 1,
	} {
		var at [3]runtime.MemStats
		var rows [3]Row
		_, err := shared.Run(t.Context(), configure(t, "nodes=20 dynamics=static iters=600 every=300 "+setting), func(r Row) {
			runtime.ReadMemStats(&at[r.Iteration/300])
			rows[r.Iteration/300] = r
		})
		messages, rounds := rows[2].Messages-rows[1].Messages, 20*(rows[2].Rounds-rows[1].Rounds)
		if allocations := int64(at[2].Mallocs - at[1].Mallocs); err != nil || allocations-perRound*rounds > messages/100 {
			t.Errorf("%s: %d allocations for %d messages in %d rounds of a node; %v", setting, allocations, messages, rounds, err)
		}
	}
}
