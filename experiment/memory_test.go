package experiment

import (
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire"
)

func TestWhatWouldNotFitIsRefusedBeforehand(t *testing.T) {
	const wide = "data=quadratic:features=2000 nodes=20 graph=ring algo=dgd iters=6000 max-memory=0.05 "
	const straggler = wide + "timing=deadline:wait=1ms stragglers=fraction=0.05,slowdown=1000 "
	const compressed = "data=quadratic:features=2000 nodes=120 dynamics=static max-memory=0.05 algo=acc-gt:step=0.1"
	for text, cause := range map[string]string{
		wide + "timing=free:tick=100us latency=500ms":                "messages in flight",
		wide + "timing=free:tick=100us latency=500ms until=5ms":      "",
		wide + "timing=free:tick=100us latency=500ms compute=1s":     "",
		wide + "timing=free:tick=1ns latency=1h iters=1e9":           "messages in flight",
		wide + "timing=async:staleness=5000 latency=1ms":             "smaller staleness",
		wide + "timing=async:staleness=5000 latency=1ms compute=1ms": "",
		straggler:                                    "wait for stragglers",
		straggler + "eps=1e-3":                       "", // it may end long before that
		straggler + "timing=deadline:wait=2s":        "",
		"data=synthetic:rows=3000000 max-memory=0.5": "3000000 rows",
		compressed:                                   "",
		compressed + ",consensus=choco":              "120 nodes",
	} {
		err := shared.Check(t.Context(), configure(t, text))
		if cause == "" && err != nil || cause != "" && !(usage.Is(err) && strings.Contains(err.Error(), cause)) {
			t.Errorf("%s: %v; want %q", text, err, cause)
		}
	}
}

func TestTheEstimateOfMessagesInFlightIsNearTheirCount(t *testing.T) {
	for _, setting := range []string{
		"timing=free:tick=1ms latency=50ms",
		"timing=free:tick=1ms compute=4ms latency=200ms",
		"timing=async:staleness=40 latency=1ms compute=1ms stragglers=fraction=0.25,slowdown=1000",
	} {
		text := "algo=dgd graph=ring iters=200 every=200 " + setting
		s, err := shared.prepare(t.Context(), configure(t, text))
		if err != nil {
			t.Fatal(err)
		}
		estimate := s.network.model.Backlog(wire.Work{Nodes: 8, Links: 16, Gradients: 1, Rounds: 200}).Messages
		if count := float64(outcome(t, text).InFlight); estimate < 0.7*count || estimate > 1.5*count {
			t.Errorf("%s: %g messages, and an estimate of %g", setting, count, estimate)
		}
	}
}

func TestRoundsAndBatchesAreRoundedUpFromTheirDecimalValue(t *testing.T) {
	var rounds int64
	for k := range int64(101) {
		rounds += (7*k + 99) / 100
	}
	if got := outcome(t, "algo=apm-c:pace=0.07 iters=100").Rounds; got != rounds {
		t.Errorf("%d rounds, not %d", got, rounds)
	}
	if got := outcome(t, "algo=dgd:batch=50,growth=1.1 nodes=2 iters=2").RowsUsed; got != 2*(50+55) {
		t.Errorf("%d rows", got)
	}
}
