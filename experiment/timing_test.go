package experiment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"
)

func TestVirtualTimeHasItsClosedForm(t *testing.T) {
	for setting, want := range map[string]float64{
		"latency=3ms compute=10ms":                       50 * (0.010 + 4*0.003),
		"latency=3ms compute=10ms timing=async:wait=1ms": 50*(0.010+4*0.001) + 0.002, // the first round has no older message
		"latency=1h":                                      50 * 4 * 3600,
		"bandwidth=3200":                                  50 * 4 * 0.01, // 4 numbers are 32 bytes
		"stragglers=fraction=0.1,slowdown=7":              50 * 0.007,
		"latency=1s timing=deadline:wait=2ms":             50 * 4 * 0.002,
		"compute=1h timing=free:tick=1ms":                 50 * (3600 + 4*0.001),
		"latency=3ms compute=10ms drop=0.5 missing=stale": 1.1,
	} {
		if o := outcome(t, "algo=daccgd:rounds=4 dynamics=static iters=50 "+setting); !near(o.Time, want, 1e-15) {
			t.Errorf("%s: %v virtual seconds, not %v", setting, o.Time, want)
		}
	}
	if o := outcome(t, "algo=daccgd:rounds=4 dynamics=static latency=3ms compute=10ms"); !near(o.Waiting, 12.0/22, 1e-12) {
		t.Errorf("waited %v of the time", o.Waiting)
	}
}

func TestDelaysThatHideNothingLeaveTheIteratesAlone(t *testing.T) {
	const methods = "algo=daccgd algo=diging algo=mudag:consensus=ratio algo=nids algo=asy-sonata "
	_, want := run(t, methods)
	const delays = "latency=lognormal:median=1ms compute=exponential:mean=3ms stragglers=fraction=0.3 bandwidth=1e6 "
	for _, setting := range []string{
		delays, delays + "drop=0.3 missing=retry", delays + "drop=bursty:p=0.3 missing=retry", delays + "timing=async:staleness=0",
		delays + "timing=deadline:wait=1h", delays + "timing=deadline:wait=1h missing=symmetric", delays + "missing=stale",
	} {
		_, rows := run(t, methods+setting)
		if !slices.EqualFunc(rows, want, func(a, b Row) bool {
			return a.Objective == b.Objective && a.Consensus == b.Consensus && a.Rounds == b.Rounds
		}) {
			t.Errorf("%s changes the iterates", setting)
		}
	}
}

// The first step starts from one point and gossip keeps the mean, so its average is the same whatever
// the links, even with all messages lost.
func TestALargeNetworkKeepsTheAverage(t *testing.T) {
	long(t)
	const network = "data=synthetic:features=2,rows=30000 algo=daccgd:rounds=3 iters=1 nodes=30000 graph=ring dynamics=static "
	alone := outcome(t, network+"drop=1")
	for _, timing := range []string{"", "latency=exponential:mean=1ms timing=async:staleness=0"} {
		if o := outcome(t, network+timing); !near(o.Objective, alone.Objective, 1e-12) || !(o.Consensus < alone.Consensus/2) {
			t.Errorf("%q: objective %v and consensus %v, but with no messages %v and %v", timing, o.Objective, o.Consensus, alone.Objective, alone.Consensus)
		}
	}
}

func TestDelaysAndLossesFollowTheirDistributions(t *testing.T) {
	for delay, mean := range map[string]float64{
		"uniform:min=1s,max=3s": 2, "exponential:mean=2s": 2, "lognormal:median=2s,sigma=0.5": 2 * math.Exp(0.125), "pareto:min=3s,shape=4": 4,
	} {
		if o := outcome(t, "algo=dgd nodes=1 iters=10000 compute="+delay); math.Abs(o.Time/1e4/mean-1) > 0.04 {
			t.Errorf("%s has mean %v, not %v", delay, o.Time/1e4, mean)
		}
	}
	for setting, share := range map[string]float64{
		"drop=0.2": 0.2, "drop=bursty:p=0.2,length=4": 0.2, "drop=0.2 missing=retry": 0.2,
		"drop=bursty:p=0.2,length=4 missing=retry": 0.8 / 1.8, // a lost message takes 4 more attempts
	} {
		if o := outcome(t, "algo=dgd graph=complete iters=1500 "+setting); math.Abs(float64(o.Dropped)/float64(o.Messages)-share) > 0.015 {
			t.Errorf("%s drops %d of %d", setting, o.Dropped, o.Messages)
		}
	}
}

func TestOnlyOneSidedLossMovesTheAverage(t *testing.T) {
	for setting, moves := range map[string]bool{
		"": false, "drop=0.3 missing=symmetric": false, "churn=up=10,down=10": false,
		"latency=exponential:mean=1ms timing=deadline:wait=1ms missing=symmetric": false,
		"algo=push-diging drop=0.3 missing=symmetric":                             false,
		"drop=0.3": true, "drop=0.3 missing=stale": true,
	} {
		result, _ := run(t, "algo=daccgd "+setting)
		if drift := result.Runs[len(result.Runs)-1].Drift; moves && !(drift > 1e-4) || !moves && !(drift < 1e-13) {
			t.Errorf("%q: drift %v", setting, drift)
		}
	}
}

func TestLosingEverythingEndsTruthfully(t *testing.T) {
	for _, timing := range everyTiming {
		o := outcome(t, "algo=daccgd:rounds=1 iters=60 eps=1e-8 drop=1 timing="+timing)
		if o.Status == "converged" || o.Dropped != o.Messages || o.Messages == 0 || o.Delivered != 0 || !(o.Consensus > 1e-3) {
			t.Errorf("%s: %+v", timing, o)
		}
	}
}

func TestRealtimeMixesAndTakesItsTicks(t *testing.T) {
	o := outcome(t, "algo=asy-sonata dynamics=static graph=ring nodes=4 timing=realtime:tick=200us iters=5000 eps=1e-6 every=10")
	if o.Status != "converged" || o.Time < float64(o.Iterations)*200e-6 || o.Messages != o.Delivered+o.Dropped+o.InFlight {
		t.Errorf("%+v", o)
	}
}

func pick(random *rand.Rand, choices ...string) string { return choices[random.IntN(len(choices))] }

func randomFaults(random *rand.Rand, timing string) string {
	missing := pick(random, "self", "stale", "retry", "symmetric")
	if missing == "symmetric" && timing != "sync" && timing != "deadline" {
		missing = "self"
	}
	option := map[string]string{"deadline": ":wait=" + pick(random, "0s", "1ms", "4ms"), "async": fmt.Sprint(":staleness=", random.IntN(5), pick(random, "", ",wait=1ms"))}
	if missing == "retry" {
		missing += pick(random, "", ":timeout=3ms")
	}
	return fmt.Sprintf(" timing=%s missing=%s latency=%s compute=%s drop=%s stragglers=%s", timing+option[timing], missing,
		pick(random, "", "1ms", "exponential:mean=2ms", "pareto:min=500us,shape=1.2"), pick(random, "", "1ms", "uniform:min=0s,max=3ms"),
		pick(random, "", "0.3", "bursty:p=0.3,length=4"), pick(random, "", "fraction=0.3,slowdown=3"))
}

func TestRandomFaultsKeepTheBooks(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 7))
		timing := pick(random, "sync", "deadline", "async", "free")
		method := pick(random, "daccgd:rounds=2", "diging", "nids", "apm-c:pace=0.2", "asy-sonata:step=0.1/L", "push-diging:step=0.1/L", "admm:rho=0.1", "daccgd:rounds=2,consensus=warm", "daccgd:consensus=ratio")
		if timing == "free" && method == "daccgd:consensus=ratio" {
			method = "dgd"
		}
		text := fmt.Sprintf("seed=%d nodes=%d algo=%s iters=15 every=%d dynamics=%s churn=%s bandwidth=%s", seed, 1+random.IntN(9), method, 1+random.IntN(9),
			pick(random, "static", "resample", "matching", "mobility"), pick(random, "", "up=8,down=3"), pick(random, "", "2e4")) + randomFaults(random, timing)
		c, o := configure(t, text), outcome(t, text)
		if o.Messages != o.Delivered+o.Dropped+o.InFlight || o.Late > o.Messages-o.Dropped {
			t.Errorf("%s: sent %d, delivered %d, dropped %d, in flight %d, late %d", text, o.Messages, o.Delivered, o.Dropped, o.InFlight, o.Late)
		}
		var bound int64
		fmt.Sscanf(c.Timing, "async:staleness=%d", &bound)
		if timing != "free" && c.Missing != "stale" && o.Staleness.Max > bound {
			t.Errorf("%s: a message %d rounds old was used", text, o.Staleness.Max)
		}
	}
}

func TestMemoryStaysFlatBesideAVerySlowNode(t *testing.T) {
	// Under a deadline the slow node keeps what its five neighbours send for the rounds that it has yet
	// to reach: 2,400 messages of 2,400 bytes from each, between the rows compared.
	for timing, held := range map[string]int64{"deadline:wait=2ms": 5 * 2400 * 2400, "async": 0, "free": 0} {
		var heap []int64
		c := configure(t, "algo=dgd nodes=6 data=synthetic:rows=12,features=300 iters=3000 every=1000 latency=1ms stragglers=fraction=0.1,slowdown=1000 timing="+timing)
		_, err := shared.Run(t.Context(), c, func(Row) {
			var m runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&m)
			heap = append(heap, int64(m.HeapAlloc))
		})
		if err != nil || heap[3]-heap[1] > 300<<10+held*5/4 { // one message kept per iteration would be 4.8 MB
			t.Errorf("%s: the heap goes %v; %v", timing, heap, err)
		}
	}
}

// A message of 32 bytes takes 2.5 ms, so a link carries one of every three ticks'.
func TestABusyLinkDropsUnderFreeTiming(t *testing.T) {
	if o := outcome(t, "algo=dgd graph=ring iters=30 timing=free:tick=1ms bandwidth=12800"); o.Messages != 16*30 || o.Dropped != 16*20 {
		t.Errorf("%d of %d dropped", o.Dropped, o.Messages)
	}
}

// With no latency, a message takes one timeout for each loss.
func TestRetryingTakesItsTimeouts(t *testing.T) {
	free, timed := outcome(t, "algo=dgd drop=0.3 missing=retry"), outcome(t, "algo=dgd nodes=2 iters=2000 drop=0.3 missing=retry:timeout=1s")
	if lost := float64(timed.Dropped); free.Time != 0 || timed.Time < lost/2 || timed.Time > lost || timed.Time != math.Round(timed.Time) {
		t.Errorf("%v s with no timeout, and %v s with one for %v losses", free.Time, timed.Time, lost)
	}
}

func TestUntilEndsWithTheIterationThatPassesIt(t *testing.T) {
	for _, timing := range []string{"sync", "async", "free"} {
		text := "algo=daccgd:consensus=warm iters= compute=exponential:mean=1ms latency=exponential:mean=1ms timing=" + timing
		_, rows := run(t, text+" until=200ms every=1")
		if last := len(rows) - 1; rows[last-1].Time >= 0.2 || rows[last].Time < 0.2 {
			t.Errorf("%s: the last rows are at %v and %v", timing, rows[last-1].Time, rows[last].Time)
		}
		text += " every=7"
		if _, sparse := run(t, text+" until=200ms"); sparse[len(sparse)-1] != rows[len(rows)-1] {
			t.Errorf("%s: the end depends on --every", timing)
		}
		dir := runInto(t, text+" until=90ms")
		if _, err := shared.Resume(t.Context(), Config{Out: dir, Until: 200 * time.Millisecond}, nil); err != nil {
			t.Fatal(err)
		}
		sameFiles(t, timing, dir, runInto(t, text+" until=200ms"))
	}
}
