package problem

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// BenchmarkPublicData times start-up, f, and one gradient at every node on one core.
func BenchmarkPublicData(b *testing.B) {
	for _, c := range []struct {
		name, positive, scale string
		nodes                 []int
	}{
		{"a9a", "", "", []int{20, 100, 1000}},
		{"w8a", "", "", []int{20}},
		{"cadata", "", "standard", []int{20}},
		{"news20.bz2", "1", "", []int{20}},
	} {
		b.Run(c.name, func(b *testing.B) {
			data, config := public(b, c.name, c.positive), Config{Scale: c.scale, L2: 1e-4}
			p := mustNew(b, data, config)
			x, g := p.Optimum().X, make([]float64, data.Features)
			run := func(name string, once func()) {
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						once()
					}
				})
			}
			run("New", func() { mustNew(b, data, config) })
			run("Value", func() { p.Value(x) })
			for _, nodes := range c.nodes {
				seed := uint64(0) // a new one each time, or Split would reuse its work
				run(fmt.Sprint("Split/", nodes), func() { seed++; mustSplit(b, p, nodes, "", seed) })
				locals := mustSplit(b, p, nodes, "", 0)
				run(fmt.Sprint("Gradients/", nodes), func() {
					for _, l := range locals {
						l.Gradient(g, x)
					}
				})
			}
		})
	}
}

func BenchmarkSplit100000(b *testing.B) {
	p, seed := mustNew(b, draw(rand.New(rand.NewPCG(1, 1)), "dense", 500_000, 10).data(), Config{L2: 1e-4}), uint64(0)
	for b.Loop() {
		seed++
		mustSplit(b, p, 100_000, "", seed)
	}
}
