package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// gossip is plain mixing, Z⁺ = WZ. A neighbour whose message is missing has its weight
// put on the node's own value.
type gossip struct {
	mixed    func(before, after []float64)
	input, z []float64
}

func newGossip(n Node, width int) Consensus {
	g := makeGossip(n, width)
	return &g
}

func makeGossip(n Node, width int) gossip {
	return gossip{n.Mixed, make([]float64, width), make([]float64, width)}
}

func (g *gossip) Start(v []float64) {
	if len(v) != len(g.z) {
		panic("the vector given to Start is not of the width that the consensus was made for")
	}
	copy(g.input, v)
	copy(g.z, v)
}

func (g *gossip) Send(out *Outbox) { out.All = g.z }

func (g *gossip) Receive(in *Inbox) { vec.Mix(g.z, in.Self, g.z, in.Weights, in.Data) }

func (g *gossip) Result() []float64 {
	g.mixed(g.input, g.z)
	return g.z
}

func (g *gossip) ConsensusState(s State) { s.Vectors(g.input, g.z) }

var gossipMixer = Mixer{
	Name: "gossip", Doc: "each round Z⁺ = WZ", proven: true,
	Prepare: func(*Setup) (func(Node, int) Consensus, error) { return newGossip, nil },
}
