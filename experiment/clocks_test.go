package experiment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func TestMethodsWithNoRoundsMatchTheReference(t *testing.T) {
	lines := oracleLines(t, "clocks.csv")
	if len(lines) != 6 {
		t.Fatal(lines)
	}
	for _, line := range lines {
		o := outcome(t, "data=testdata/oracle/small.txt l2=1e-2 nodes=20 iters=60 graph="+line[0]+" algo="+line[1])
		for k, got := range []float64{1e3 * o.Time, float64(20 * o.Gradients), float64(o.Messages / 2), o.Gap, o.Distance.Value} {
			if want, _ := strconv.ParseFloat(line[2+k], 64); math.Abs(got-want) > 1e-9*want {
				t.Errorf("%v: figure %d is %v", line, k, got)
			}
		}
	}
}

// The times are those of a prototype in NumPy, in mean times of a gradient. The latencies are 0.1, 1 and 3
// mean gaps between a node's exchanges.
func TestHowSoonDADAOGetsThere(t *testing.T) {
	long(t)
	problem := "l2=1e-2 nodes=20 graph=ring algo=dadao measure=distance iters=4000 every=2 data=" + outside.Data(t, "heart_scale")
	for settings, want := range map[string]float64{
		"eps=1e-6": 612, "eps=1e-12": 1390, "eps=1e-12 latency=16us": 1400, "eps=1e-12 latency=160us": 1570, "eps=1e-12 latency=481us": 2480,
	} {
		if got := 1e3 * outcome(t, problem+" "+settings).Time; math.Abs(got/want-1) > 0.03 {
			t.Errorf("%s: at time %g, not %g", settings, got, want)
		}
	}
	for _, settings := range []string{"drop=0.4", "graph=star latency=200us", "event=pause:nodes=3+7,at=100ms,for=200ms latency=100us"} {
		if o := outcome(t, problem+" eps=1e-12 "+settings); o.Verdict != record.VerdictReached {
			t.Errorf("%s: it ends at %g", settings, o.Distance.Value)
		}
	}
	few := outcome(t, strings.Replace(problem, "dadao", "dadao:exchanges=1.6", 1)+" eps=1e-12")
	if few.Verdict != record.VerdictReached || !strings.Contains(strings.Join(few.Notes, " "), "needs exchanges=6.231") {
		t.Errorf("with a quarter of the exchanges: %+v", few)
	}
}

// A witness checks the order of its calls, and sends its own number and time.
type witness struct {
	node           algo.Node
	latency        float64
	last, linkTick float64
	peer           int
}

func (w *witness) pass(t float64) {
	if t < w.last {
		panic("time went back")
	}
	w.last = t
}

func (w *witness) GradientTick(t float64) {
	w.pass(t)
	if w.latency < 0 && t > 5 && w.node.ID == 3 {
		panic("on purpose")
	}
}

func (w *witness) LinkTick(t float64, peer int, message []float64) {
	w.pass(t)
	if w.linkTick > 0 && t < w.linkTick+w.latency-1e-9 {
		panic("a tick while a message is awaited")
	}
	w.linkTick, w.peer = t, peer
	message[0], message[1] = float64(w.node.ID), t
}

func (w *witness) Receive(t float64, peer int, sent, received []float64) {
	w.pass(t)
	own, theirs := []float64{float64(w.node.ID), w.linkTick}, []float64{float64(w.peer), w.linkTick}
	if peer != w.peer || !slices.Equal(sent, own) || !slices.Equal(received, theirs) || math.Abs(t-w.linkTick-max(w.latency, 0)) > 1e-9 {
		panic(fmt.Sprint("a wrong exchange: ", t, sent, received))
	}
}

func (w *witness) Estimate(t float64, x []float64) { x[0] = t }
func (w *witness) State(algo.State)                {}

var witnessClocks algo.Clocks

func init() {
	algo.Register(algo.Method{
		Name: "witness", Options: []algo.Option{{Name: "latency", Default: "0", Min: -1}},
		PrepareClocks: func(s *algo.Setup) (func(algo.Node) algo.ClockMachine, error) {
			witnessClocks = s.Clocks(2)
			return func(n algo.Node) algo.ClockMachine { return &witness{node: n, latency: s.Option("latency")} }, nil
		},
	})
}

// Two nodes whose link ticks at rate R, and is busy for d after each exchange, have R/(1 + Rd) exchanges in unit time.
func TestAnExchangeHoldsBothEndsUntilItsMessagesArrive(t *testing.T) {
	// 16 bytes take 1 ms, so with the latency a message takes 2 ms, or half of a gradient's time.
	const slow = " compute=exponential:mean=4ms latency=1ms bandwidth=16000 drop=0.25 algo=witness:latency=0.5,exchanges=6"
	o := outcome(t, "nodes=2 iters=4000 every=4000"+slow)
	if rate := float64(o.Rounds) / (o.Time / 4e-3); math.Abs(rate/1.5-1) > 0.02 || math.Abs(float64(o.Dropped)/float64(o.Messages)-0.25) > 0.02 || o.Dropped%2 != 0 {
		t.Errorf("%g exchanges for each gradient, and %d of %d messages lost", rate, o.Dropped, o.Messages)
	}
	if c := witnessClocks; !near(c.Delay, 3, 1e-9) || c.Loss != 0.25 {
		t.Errorf("%+v", c)
	}
	// Many neighbours wait for the hub of a star at once.
	outcome(t, "nodes=30 graph=star iters=50 every=50 algo=witness")
	outcome(t, "nodes=30 iters=50 every=50"+slow)
}

// On a ring λ₂ = 2 − 2cos(2π/n) and a link's resistance is 1 − 1/n. On a complete graph they are n and 2/n.
func TestTheConstantsOfTheClocks(t *testing.T) {
	ring := func(n float64) (second, links float64) { return 2 - 2*math.Cos(2*math.Pi/n), n }
	for _, c := range []struct {
		settings          string
		nodes, resistance float64
		graph             func(n float64) (second, links float64)
	}{
		{"graph=ring", 12, 11.0 / 12, ring},
		{"graph=complete", 9, 2.0 / 9, func(n float64) (float64, float64) { return n, n * (n - 1) / 2 }},
		{"graph=ring dynamics=split:window=2", 12, 11.0 / 12, ring}, // whose two halves average to the ring
		{"graph=ring", 1100, 1, ring}, // where the resistance is bounded
	} {
		config := configure(t, fmt.Sprintf("data=quadratic:features=2 algo=witness:exchanges=3 nodes=%g %s", c.nodes, c.settings))
		if err := shared.Check(t.Context(), config); err != nil {
			t.Fatal(err)
		}
		second, links := c.graph(c.nodes)
		linkRate := 3 * c.nodes / 2 / links
		if got := witnessClocks; !near(got.Chi1*second*linkRate, 1, 1e-6) || !near(got.Chi2*2*linkRate, c.resistance, 1e-9) {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

func TestAMachinesTimeStandsStillWhileItIsStopped(t *testing.T) {
	// Each gradient takes 1 ms, and a witness's estimate is its time. Node 0 of two is the one that is stopped.
	for event, want := range map[string]float64{"pause:nodes=0,at=3ms,for=4ms": 16, "crash:nodes=0,at=3ms,for=4ms": 13, "join:nodes=0,at=5ms": 15} {
		o := outcome(t, "nodes=2 compute=1ms iters=20 algo=witness:exchanges=1e-6 event="+event)
		if own := 20 - math.Sqrt(2*o.Consensus); !near(own, want, 1e-9) || o.Time != 0.02 {
			t.Errorf("%s: its time is %g, not %g", event, own, want)
		}
	}
	// From 10 ms on, node 0 has a tick every 5 ms. The 40th tick of the two comes at 27 ms.
	if o := outcome(t, "nodes=2 compute=1ms iters=20 algo=witness event=slow:nodes=0,at=10ms,factor=5"); o.Time != 0.027 {
		t.Errorf("with a slow node it ends at %g", o.Time)
	}
}

func TestAPanicInAnExchangeEndsTheRun(t *testing.T) {
	_, err := shared.Run(t.Context(), configure(t, "graph=complete algo=witness:latency=-1 every=30"), nil)
	if err == nil || !strings.Contains(err.Error(), "node 3 panicked") || !strings.Contains(err.Error(), "on purpose") {
		t.Error(err)
	}
}

// Neither the rows that are taken, nor the cores, nor a resume, nor the other methods and their timing change a trace.
func TestClocksRepeat(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for seed := range uint64(16) {
		random := rand.New(rand.NewPCG(seed, 27))
		text := fmt.Sprintf("seed=%d iters=24 algo=%s compute=%s latency=%s drop=%s dynamics=%s churn=%s stragglers=%s", seed,
			pick(random, "dadao", "a2cid2:decay=5,batch=2", "adpsgd:step=0.1/L,batch=2,estimator=saga"), pick(random, "1ms", "exponential:mean=1ms"),
			pick(random, "", "exponential:mean=1ms"), pick(random, "", "0.2", "bursty:p=0.2"), pick(random, "static", "resample", "matching"),
			pick(random, "", "up=8,down=3,offline=crash"), pick(random, "", "slowdown=3"))
		text += pick(random, "", " event=crash:nodes=25%,at=4ms,for=7ms event=cut:nodes=0-2,at=10ms,for=4ms event=leave:nodes=5,at=14ms event=pause:nodes=1,at=5ms,for=9ms")
		runtime.GOMAXPROCS(1)
		want := runInto(t, text+" every=1")
		_, every := run(t, text+" every=1")
		runtime.GOMAXPROCS(4)
		c := configure(t, text+" every=1 out="+t.TempDir())
		interrupt(t, shared.Run, c, 1+random.IntN(20))
		resume(t, c.Out, 0)
		sameRun(t, text, c.Out, want)

		result, few := run(t, text+" every=24 algo=dgd timing=free")
		if o := result.Runs[0]; few[1] != every[24] || o.Messages != o.Delivered+o.Dropped+o.InFlight {
			t.Errorf("%s: %+v against %+v, and %+v", text, few[1], every[24], o)
		}
	}
}

func TestWhatHasNoMeaningWithoutRoundsIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"algo=dadao algo=dgd":                                          "--compute exponential:mean=1ms",
		"algo=dadao l2=0 data=synthetic":                               "strongly convex",
		"algo=adpsgd directed=true graph=ring":                         "two-way link",
		"algo=a2cid2:consensus=flow":                                   "cannot take consensus=",
		"algo=dadao l1=0.1":                                            "--l1",
		"algo=dadao compute=pareto:min=1ms,shape=1":                    "above 0 and finite",
		"algo=dadao event=pause:nodes=1,at=5":                          "must be in time",
		"algo=dadao event=pause:nodes=1,at=5 timing=free":              "must be in time",
		"algo=dadao algo=dgd compute=1ms event=cut:nodes=1,at=0,for=5": "must be in time",
		"algo=dadao timeline=true":                                     "no method here has any",
	} {
		if err := shared.Check(t.Context(), configure(t, text)); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestNotesOnMethodsWithNoRounds(t *testing.T) {
	for text, want := range map[string]note.Kind{
		"algo=dadao latency=1ms":                                    note.IdealExchanges,
		"algo=adpsgd:decay=0.1 iters=3000":                          note.StepDecayed,
		"algo=adpsgd iters=3000 churn=up=100,down=10,offline=crash": note.Restarts,
		"algo=adpsgd iters=3000 event=slow:nodes=0-3,at=1ms":        note.UnevenRates,
		"algo=dadao compute=1ms":                                    note.NotPoisson,
		"algo=dadao dynamics=matching":                              note.GraphsApart,
		"algo=dadao iters=1500 event=crash:nodes=1,at=50ms,for=9ms": note.StateLost,
		"algo=adpsgd iters=3000 stragglers=slowdown=10":             note.UnevenRates,
	} {
		notes := outcome(t, "graph=ring "+text).NoteFacts
		if !slices.ContainsFunc(notes, func(n note.Note) bool { return n.Kind == want || slices.Contains(n.Causes, want) }) {
			t.Errorf("%s: %v", text, notes)
		}
	}
	if notes := outcome(t, "graph=ring algo=dadao").NoteFacts; len(notes) != 1 || notes[0].Kind != note.NoRounds {
		t.Errorf("where it is proven: %v", notes)
	}
}

func TestUnequalTimesAreInTheHeadline(t *testing.T) {
	for text, want := range map[string]bool{"algo=dgd": true, "algo=dgd until=10ms": false, "algo=adpsgd": false} {
		result, _ := run(t, "compute=1ms latency=1ms algo=dadao "+text)
		if _, found := note.Find(result.NoteFacts, note.UnequalTimes); found != want {
			t.Errorf("%s: %v", text, result.Notes)
		}
	}
}

// On one node with f = (x − x*)²/2, step k shrinks the error by the factor 1 − η/(1 + (k − 1)/K).
func TestAStepThatDecays(t *testing.T) {
	want := 1.0
	for k := 1.0; k <= 30; k++ {
		want *= math.Pow(1-0.3/(1+(k-1)/4), 2)
	}
	for _, method := range []string{"dgd", "adpsgd", "a2cid2"} {
		_, rows := run(t, "data=quadratic:kappa=1,kappa-local=1 nodes=1 algo="+method+":step=0.3/L,decay=4")
		if got := rows[30].Distance.Value / rows[0].Distance.Value; math.Abs(got/want-1) > 1e-9 {
			t.Errorf("%s: the distance shrank by %g, not %g", method, got, want)
		}
	}
}
