package process

import (
	"runtime"
	"runtime/debug"
	"testing"
)

// tuned gives the cores and the share of garbage that a run is left with, in a process of four cores
// that allows 123%.
func tuned(heap int) (confined, freed, percent int) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	defer debug.SetGCPercent(debug.SetGCPercent(123))
	defer func() { ballast, cores = nil, 0 }()
	runtime.GC()
	nodes := make([]byte, heap)
	Dedicate()
	Settle()
	runtime.KeepAlive(nodes)
	OneCore(true)
	confined = runtime.GOMAXPROCS(0)
	OneCore(false)
	return confined, runtime.GOMAXPROCS(0), debug.SetGCPercent(123)
}

func TestOnlyAClaimedProcessIsTuned(t *testing.T) {
	for _, c := range []struct {
		claimed           bool
		gogc              string
		heap              int
		confined, percent int
	}{
		{false, "", 600 << 20, 4, 123},
		{true, "", 0, 1, 100},
		{true, "", 476 << 20, 1, 50}, // with the ballast, 250 MiB is just over half
		{true, "123", 600 << 20, 1, 123},
	} {
		if t.Setenv("GOGC", c.gogc); c.claimed {
			Claim()
		}
		if confined, freed, percent := tuned(c.heap); confined != c.confined || freed != 4 || percent != c.percent {
			t.Errorf("%+v: %d cores, then %d, and %d%%", c, confined, freed, percent)
		}
	}
}
