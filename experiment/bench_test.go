package experiment

import (
	"fmt"
	"testing"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// BenchmarkMessage gives the wall time of one message, with its share of mixing, scheduling
// and gradients, beside that of a bare channel.
func BenchmarkMessage(b *testing.B) {
	b.Run("bare channel, one goroutine", func(b *testing.B) {
		channel, m := make(chan wire.Message, 8), wire.Message{Parcel: new(wire.Parcel)}
		for b.Loop() {
			channel <- m
			m = <-channel
		}
	})
	b.Run("bare channel, two goroutines", func(b *testing.B) {
		there, back := make(chan wire.Message, 8), make(chan wire.Message, 8)
		go func() {
			for m := range there {
				back <- m
			}
		}()
		for i := 0; i < b.N; i += 2 {
			there <- wire.Message{}
			<-back
		}
		close(there)
	})
	for _, c := range []struct{ name, setting string }{
		{"sync", ""},
		{"sync with latency and loss", "latency=exponential:mean=1ms drop=0.1"},
		{"async", "latency=exponential:mean=1ms timing=async"},
		{"free", "compute=exponential:mean=1ms timing=free"},
	} {
		b.Run(c.name, func(b *testing.B) {
			var seconds, messages float64
			for b.Loop() {
				o := outcome(b, fmt.Sprint("algo=daccgd nodes=20 dynamics=static iters=500 every=500 data=synthetic:task=least-squares,features=8 ", c.setting))
				seconds, messages = seconds+o.Seconds, messages+float64(o.Messages)
			}
			b.ReportMetric(1e9*seconds/messages, "ns/op")
		})
	}
}
