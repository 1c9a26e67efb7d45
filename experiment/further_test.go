package experiment

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func TestFurtherMethodsMatchTheReference(t *testing.T) {
	for _, network := range oracleNetworks {
		methods := "iters=50 every=10 algo=daccgd:rounds=5,consensus=warm algo=led:step=0.05,steps=3"
		if network == "static" {
			methods += " algo=admm:rho=0.05 algo=diging:step=0.02,consensus=choco,keep=0.25,gain=0.5"
		}
		_, rows := run(t, methods+oracleProblem(t, "small", network))
		lines := oracleLines(t, "further-"+network+".csv")
		if len(lines) != len(rows) {
			t.Fatalf("%d rows against the reference's %d", len(rows), len(lines))
		}
		for i, row := range rows {
			if !matches(lines[i], row, row.Gap, row.Consensus, row.Distance.Value) {
				t.Errorf("%s: got %+v, want %v", network, row, lines[i])
			}
		}
	}
}

func TestNodeErrorsMatchTheReference(t *testing.T) {
	_, rows := run(t, "iters=40 every=10 measure=nodes algo=daccgd:rounds=5 algo=extra:step=0.05"+oracleProblem(t, "small", "changing"))
	for i, line := range oracleLines(t, "nodes.csv") {
		if !matches(line, rows[i], rows[i].NodeGap.Value, rows[i].Distance.Value) {
			t.Errorf("got %+v, want %v", rows[i], line)
		}
	}
	_, unwatched := run(t, "iters=40 every=10 algo=daccgd:rounds=5 algo=extra:step=0.05"+oracleProblem(t, "small", "changing"))
	for i, row := range unwatched {
		if row.NodeGap.Known != (row.Iteration == 40) || row.Objective != rows[i].Objective || row.Consensus != rows[i].Consensus {
			t.Errorf("unwatched %+v, but watched %+v", row, rows[i])
		}
	}
}

func TestFlowIsGossipWithoutFaults(t *testing.T) {
	for _, network := range oracleNetworks {
		for _, method := range []string{"daccgd:rounds=3,", "extra:step=0.1/L,", "diging:", "nids:step=0.1/L,", "dgd:", "acc-gt:", "led:step=0.02/L,", "probe:"} {
			_, rows := run(t, fmt.Sprintf("iters=40 every=20 algo=%sconsensus=gossip algo=%[1]sconsensus=flow", method)+oracleProblem(t, "small", network))
			for i, plain := range rows[:3] {
				if flow := rows[3+i]; !near(flow.Objective, plain.Objective, 1e-12) || !near(flow.Consensus, plain.Consensus, 1e-12) || flow.Bytes != 2*plain.Bytes {
					t.Errorf("%s: %+v, but gossip gives %+v", network, flow, plain)
				}
			}
		}
	}
}

const delays = " latency=lognormal:median=2ms,sigma=1 compute=1ms "

func TestExactUnderEveryFault(t *testing.T) {
	long(t)
	for _, faults := range []string{
		"drop=0.2", delays + "timing=deadline:wait=2ms", delays + "timing=async:staleness=4", delays + "timing=free:tick=2ms drop=0.1",
		delays + "timing=free:tick=2ms stragglers=slowdown=3", "churn=up=200,down=20",
	} {
		result, _ := run(t, `graph=regular dynamics=static iters=20000 every=20 measure=nodes eps=1e-12 algo=daccgd:consensus=warm
			algo=extra:consensus=flow algo=diging:consensus=flow algo=admm `+faults)
		for _, o := range result.Runs {
			if o.Status != "converged" || o.Certificate != nil {
				t.Errorf("%s: %s is at %g after %d iterations", faults, o.Spec, o.NodeGap.Value, o.Iterations)
			}
		}
	}
}

func TestWarmServesTheExtensions(t *testing.T) {
	for _, extension := range []string{"l1=0.05", "l2=0 data=synthetic:rows=200,features=4,condition=2"} {
		result, _ := run(t, "graph=ring dynamics=static drop=0.2 iters=1000 every=1000 algo=daccgd:consensus=warm algo=daccgd "+extension)
		if warm, plain := result.Runs[0].NodeGap.Value, result.Runs[1].NodeGap.Value; !(warm < 1e-7 && plain > 1e-5) {
			t.Errorf("%s: warm ends at %g, and plain at %g", extension, warm, plain)
		}
	}
}

// On one node Acc-GT is Nesterov's method, whose gap is at most 2‖x*‖²/η(k + 1)².
func TestAccGTWithoutStrongConvexity(t *testing.T) {
	for _, nodes := range []string{"1", "8"} {
		text := "l2=0 data=synthetic:rows=400,features=8,condition=100 algo=acc-gt algo=diging iters=1500 every=500 nodes=" + nodes
		s, err := shared.prepare(t.Context(), configure(t, text))
		if err != nil || s.facts.MuLocal != 0 {
			t.Fatal(err)
		}
		result, _ := run(t, text)
		o, plain := result.Runs[0], result.Runs[1]
		if bound := 2 * vec.Dot(s.problem.everyone.optimum.X, s.problem.everyone.optimum.X) / o.Step / math.Pow(1501, 2); !(o.Gap < bound && bound < plain.Gap) {
			t.Errorf("%s nodes: %g against the bound %g, and DIGing's %g", nodes, o.Gap, bound, plain.Gap)
		}
	}
}

func TestSAGARemovesTheNoise(t *testing.T) {
	long(t)
	problem := " l2=1e-2 nodes=20 graph=regular dynamics=static iters=4000 every=100 data=" + outside.Data(t, "heart_scale")
	for _, method := range []string{"diging", "extra"} {
		result, _ := run(t, fmt.Sprintf("algo=%s:batch=1,step=0.2 algo=%[1]s:batch=1,step=0.2,estimator=saga", method)+problem)
		if plain, saga := result.Runs[0], result.Runs[1]; !(plain.Gap > 1e-4 && saga.NodeGap.Value < 1e-10) || saga.RowsUsed != 270+20*3999 {
			t.Errorf("%s ends at %g, and with SAGA at %g after %d rows", method, plain.Gap, saga.NodeGap.Value, saga.RowsUsed)
		}
	}
}

func TestFlowsCountInTheMemoryEstimate(t *testing.T) {
	const redrawn = "data=synthetic:features=50,rows=1000 nodes=1000 graph=regular iters=1000 max-memory=1 algo=daccgd:rounds=5"
	if err := shared.Check(t.Context(), configure(t, redrawn)); err != nil {
		t.Error(err)
	}
	if err := shared.Check(t.Context(), configure(t, redrawn+",consensus=warm dynamics=static")); err != nil {
		t.Error(err)
	}
	if err := shared.Check(t.Context(), configure(t, redrawn+",consensus=warm")); err == nil || !strings.Contains(err.Error(), "--max-memory") {
		t.Errorf("a million pairs of 51 numbers: %v", err)
	}
}

func init() { // by-rows is the probe, with each gradient put together from its rows'
	algo.Register(algo.Method{Name: "by-rows", Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
		return func(n algo.Node) algo.Machine {
			rows, each := make([]int32, n.Rows), make([][]float64, n.Rows)
			for k := range rows {
				rows[k], each[k] = int32(k), s.Vector()
			}
			n.Gradient = func(dst, x []float64) {
				n.RowGradients(each, x, rows)
				clear(dst)
				for _, g := range each {
					vec.AddScaled(dst, 1/float64(len(rows)), g)
				}
			}
			return &probe{s.Consensus(n, s.Dim), n, s.Vector(), s.Vector()}
		}, nil
	}})
}

func TestRowsGradientsMakeUpTheWhole(t *testing.T) {
	result, _ := run(t, "nodes=7 compute=exponential:mean=1ms algo=probe algo=by-rows")
	if whole, rows := result.Runs[0], result.Runs[1]; !near(rows.Objective, whole.Objective, 1e-13) || rows.Time != whole.Time || rows.RowsUsed != whole.RowsUsed {
		t.Errorf("%+v, but whole gradients give %+v", rows, whole)
	}
}
