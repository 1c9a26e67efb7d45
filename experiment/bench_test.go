package experiment

import (
	"fmt"
	"testing"
)

// BenchmarkMessage gives the wall time of one message, with its share of mixing, scheduling
// and gradients. It is for profiles; "go run ./bench timings" has the figures.
func BenchmarkMessage(b *testing.B) {
	for _, c := range []struct{ name, setting string }{
		{"sync", ""},
		{"lossy", "latency=exponential:mean=1ms drop=0.1"},
		{"async", "latency=exponential:mean=1ms timing=async:staleness=3"},
		{"free", "latency=exponential:mean=1ms compute=1ms timing=free"},
		{"random", "latency=exponential:mean=1ms compute=exponential:mean=1ms timing=free"},
	} {
		for _, nodes := range []int{20, 1000} {
			b.Run(fmt.Sprint(c.name, "/", nodes), func(b *testing.B) {
				var seconds, messages float64
				for b.Loop() {
					o := outcome(b, fmt.Sprintf("algo=daccgd:rounds=5 nodes=%d graph=regular:degree=10 dynamics=static iters=%d every=100 data=synthetic %s", nodes, 40000/nodes, c.setting))
					seconds, messages = seconds+o.Seconds, messages+float64(o.Messages)
				}
				b.ReportMetric(1e9*seconds/messages, "ns/op")
			})
		}
	}
}
