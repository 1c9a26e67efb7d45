package process

import (
	"runtime"
	"runtime/debug"
	"testing"
)

// settled gives the share of garbage that a run is left with, in a process that allows 123%.
func settled(heap int) (percent int) {
	defer debug.SetGCPercent(debug.SetGCPercent(123))
	defer func() { ballast = nil }()
	runtime.GC()
	nodes := make([]byte, heap)
	Settle()
	runtime.KeepAlive(nodes)
	return debug.SetGCPercent(123)
}

func TestOnlyAClaimedProcessIsTuned(t *testing.T) {
	for _, c := range []struct {
		claimed       bool
		gogc          string
		heap, percent int
	}{
		{false, "", 600 << 20, 123},
		{true, "", 0, 100},
		{true, "", 476 << 20, 50}, // with the ballast, 250 MiB is just over half
		{true, "123", 600 << 20, 123},
	} {
		t.Setenv("GOGC", c.gogc)
		if c.claimed {
			Claim()
		}
		if percent := settled(c.heap); percent != c.percent {
			t.Errorf("%+v: %d%%", c, percent)
		}
	}
}
