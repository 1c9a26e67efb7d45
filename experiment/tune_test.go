package experiment

import (
	"cmp"
	"context"
	"math"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func TestPilotedDefaultsAreFair(t *testing.T) {
	long(t)
	for _, network := range []string{" dynamics=static", " dynamics=resample"} {
		for method, option := range map[string]string{"push-diging": "step", "asy-sonata": "step", "admm": "rho"} {
			text := "data=synthetic:task=least-squares,rows=200,features=4,condition=50 l2=1e-3 measure=nodes eps=1e-8 iters=20000 every=5 algo=" + method
			piloted, tuned := outcome(t, text+network), outcome(t, text+":"+option+"=tuned"+network)
			if piloted.Status != "converged" || piloted.Tuned || !tuned.Tuned || piloted.Gradients > 3*tuned.Gradients {
				t.Errorf("%s: %s takes %d gradients, and %s %d", network, piloted.Spec, piloted.Gradients, tuned.Spec, tuned.Gradients)
			}
			if short := outcome(t, text+network+" iters=3 eps=1 measure=distance"); short.Spec != piloted.Spec {
				t.Errorf("the default depends on the budget: %s against %s", short.Spec, piloted.Spec)
			}
		}
	}
}

// With shuffled rows the average reaches the optimum at steps that keep the nodes apart.
func TestTuningKeepsTheNodesTogether(t *testing.T) {
	result, _ := run(t, "data=synthetic:rows=2000,features=5 l2=1e-3 partition=shuffle nodes=12 iters=300 algo=diging:step=tuned algo=extra:step=tuned")
	for _, o := range result.Runs {
		if !(o.NodeGap.Value < 10*max(o.Gap, 1e-12)) {
			t.Errorf("%s: the nodes' gap is %g, and their average's %g", o.Spec, o.NodeGap.Value, o.Gap)
		}
	}
}

func TestTunedRoundsAreNearTheBestOfAFew(t *testing.T) {
	long(t)
	const common = "nodes=20 graph=regular dynamics=static l2=0.01 measure=nodes eps=1e-8 iters=1500 every=1 "
	for _, problem := range []string{
		"data=synthetic:rows=400,features=10 latency=lognormal:median=2ms compute=1ms drop=0.1", // few rounds are best
		"data=" + outside.Data(t, "heart_scale") + " graph=ring latency=1ms compute=20ms",       // many are
		"data=quadratic:kappa=100,kappa-local=300",                                              // no time passes, and one diverges
	} {
		cost := func(rounds string) float64 {
			o := outcome(t, common+problem+" algo=daccgd:consensus=warm,rounds="+rounds)
			if o.Verdict != "reached" {
				return math.Inf(1)
			}
			return cmp.Or(o.Time, float64(o.Rounds))
		}
		best := min(cost("1"), cost("2"), cost("3"), cost("5"), cost("8"))
		if tuned := cost("tuned"); !(tuned <= 1.15*best) || math.IsInf(best, 1) {
			t.Errorf("%s: tuning costs %v, and the best of a few %v", problem, tuned, best)
		}
	}
}

// heavyBall is a user's method with an option of its own, whose default is no momentum.
type heavyBall struct {
	algo.Consensus
	node         algo.Node
	step, beta   float64
	x, before, g []float64
}

func (m *heavyBall) Begin(int) int {
	m.node.Gradient(m.g, m.x)
	for j, x := range m.x {
		m.g[j] = x - m.step*m.g[j] + m.beta*(x-m.before[j])
	}
	copy(m.before, m.x)
	m.Start(m.g)
	return 1
}

func (m *heavyBall) End()               { copy(m.x, m.Result()) }
func (m *heavyBall) Iterate() []float64 { return m.x }
func (m *heavyBall) State(s algo.State) { s.Vectors(m.x, m.before); m.ConsensusState(s) }

func init() {
	algo.Register(algo.Method{
		Name: "heavy-ball", Step: "1/L", Options: []algo.Option{{Name: "beta", Default: "0", Max: 1}},
		Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
			step := s.Step(func() float64 { return 1 / s.LLocal })
			return func(n algo.Node) algo.Machine {
				return &heavyBall{s.Consensus(n, s.Dim), n, step, s.Option("beta"), s.Vector(), s.Vector(), s.Vector()}
			}, nil
		},
	})
}

// Polyak's best momentum for a condition number of 100 is (9/11)² = 0.67, and it gains a factor of about 10.
func TestAUsersOptionIsTunedTogetherWithTheStep(t *testing.T) {
	long(t)
	const setting = "data=quadratic:kappa=100,kappa-local=100,features=6 nodes=1 iters=1500 every=1 eps=1e-12 algo=heavy-ball:step=tuned"
	plain, both := outcome(t, setting), outcome(t, setting+",beta=tuned")
	options, err := algo.Parse(both.Spec)
	if err != nil {
		t.Fatal(err)
	}
	if beta := options.Float("beta"); beta < 0.6 || beta > 0.75 || 5*both.Iterations > plain.Iterations || !hasNote(both.NoteFacts, note.UsedOptimum) {
		t.Errorf("%s takes %d iterations, and %s %d; notes %q", both.Spec, both.Iterations, plain.Spec, plain.Iterations, both.Notes)
	}
}

func TestEveryNumericOptionCanBeTuned(t *testing.T) {
	long(t)
	for _, method := range []string{
		"led:steps=tuned,step=tuned", "admm:steps=tuned,relax=tuned,rho=0.1", "apm-c:pace=tuned", "dgd:batch=tuned", "dgd:batch=2,growth=tuned",
		"diging:consensus=choco,keep=tuned,step=0.1", "diging:consensus=choco,compress=quantize,bits=tuned,step=0.1", "adom+:rounds=tuned", "mudag:rounds=tuned",
	} {
		o := outcome(t, "nodes=4 dynamics=static iters=40 latency=1ms compute=1ms algo="+method)
		if !o.Tuned || strings.Contains(o.Spec, "tuned") || o.Verdict == "diverged" || hasNote(o.NoteFacts, note.SearchFailed) {
			t.Errorf("%s: %s is %s; notes %q", method, o.Spec, o.Verdict, o.Notes)
		}
	}
}

func TestABatchIsTunedByTheRowsThatItReads(t *testing.T) {
	const setting = "data=synthetic:rows=4000,features=5 l2=0.1 nodes=4 graph=complete eps=1e-2 every=1 algo=dgd:step=0.2,batch="
	tuned, large := outcome(t, setting+"tuned"), outcome(t, setting+"100")
	if tuned.Verdict != record.VerdictReached || tuned.RowsUsed > large.RowsUsed/2 {
		t.Errorf("%s reads %d rows, and a batch of 100 reads %d", tuned.Spec, tuned.RowsUsed, large.RowsUsed)
	}
}

// With few rounds, the nodes differ in the signs of entries that the l1 term holds near 0.
func TestASearchGoesByABoundOnTheNodeGapEvenWithL1(t *testing.T) {
	s, err := shared.prepare(t.Context(), configure(t, "l1=0.05 graph=ring dynamics=static algo=daccgd:rounds=1 measure=nodes"))
	if err != nil {
		t.Fatal(err)
	}
	observer, err := newObserver(s, s.methods[0], s.network.model)
	if err != nil {
		t.Fatal(err)
	}
	mattered := false
	err = observer.whileRunning(t.Context(), func(ctx context.Context) error {
		for k := 1; k <= 30; k++ {
			if err := observer.scheduler.Advance(ctx, k); err != nil {
				return err
			}
			o, _ := observer.observe(k)
			nodeGap, bound := observer.nodeGap().Value, observer.nodeGapBound(&o)
			mattered = mattered || bound-observer.l1Excess() < nodeGap
			if bound < nodeGap {
				t.Errorf("iteration %d: the bound is %g, and the node gap %g", k, bound, nodeGap)
			}
		}
		return nil
	})
	if err != nil || !mattered {
		t.Errorf("the l1 term never mattered, or %v", err)
	}
}
