package network_test

import (
	"context"
	"fmt"
	"log"

	"github.com/gossiplab/gossiplab/network"
)

func init() {
	network.Register(network.Topology{
		Name:    "circulant",
		Doc:     "a ring with chords of one length",
		Options: map[string]float64{"chord": 2},
		Edges: func(d network.Draw, link func(from, to int)) {
			for i := range d.Nodes {
				link(i, (i+1)%d.Nodes)
				link(i, (i+int(d.Options["chord"]))%d.Nodes)
			}
		},
	})
}

// Once registered, a topology is a value of --graph like any other.
func ExampleRegister() {
	ctx := context.Background()
	s, err := network.NewSequence(ctx, network.Config{Nodes: 20, Graph: "circulant:chord=4"})
	if err != nil {
		log.Fatal(err)
	}
	m, err := s.Mixing(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Facts().Description)
	fmt.Printf("τ = %d, λ = %.4f\n", m.Tau, m.Lambda)
	// Output:
	// 20 nodes on the graph circulant:chord=4, static
	// τ = 1, λ = 0.2960
}
