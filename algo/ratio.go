package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// ratio is ratio consensus with running sums. A node holds z = (vector, weight), and each
// link carries the sum of all the shares of z sent over it, so any message that arrives
// makes up for those that did not. Vector and weight are lost together, which is why their
// ratio still tends to the average, also over one-way links.
type ratio struct {
	node          Node
	number        float64 // of this consensus; a message ends with it
	input, result []float64
	z, growth     []float64
	sent, heard   *Ledger
}

// leastWeight is the weight below which a node has too little left to divide by.
const leastWeight = 1e-100

func newRatio(n Node, width int) Consensus {
	return &ratio{
		node:  n,
		input: make([]float64, width), result: make([]float64, width),
		z: make([]float64, width+1), growth: make([]float64, width+1),
		sent: NewLedger(width + 2), heard: NewLedger(width + 1),
	}
}

func (r *ratio) Start(v []float64) {
	r.number++
	copy(r.input, v)
	copy(r.z, v)
	r.z[len(r.input)] = 1
	r.sent.Reset()
	r.heard.Reset()
}

func (r *ratio) Send(out *Outbox) {
	last := len(r.z)
	for l, peer := range out.Peers {
		sum := r.sent.Of(peer)
		vec.AddScaled(sum[:last], out.Weights[l], r.z)
		sum[last] = r.number
		out.Each[l] = sum
	}
	vec.Scale(r.z, out.Self, r.z)
}

func (r *ratio) Receive(in *Inbox) {
	last := len(r.z)
	for l, sum := range in.Data {
		if sum == nil || sum[last] != r.number {
			continue
		}
		heard := r.heard.Of(in.Peers[l])
		vec.Combine(r.growth, 1, sum[:last], -1, heard)
		vec.AddScaled(r.z, 1, r.growth)
		copy(heard, sum)
	}
}

func (r *ratio) Result() []float64 {
	width := len(r.input)
	if weight := r.z[width]; weight < leastWeight {
		copy(r.result, r.input)
	} else {
		vec.Scale(r.result, 1/weight, r.z[:width])
	}
	r.node.Mixed(r.input, r.result)
	return r.result
}

func (r *ratio) ConsensusState(s State) {
	s.Floats(&r.number)
	s.Vectors(r.input, r.result, r.z)
	r.sent.State(s)
	r.heard.State(s)
}

var ratioMixer = Mixer{
	Name: "ratio", Doc: "push-sum with running sums, for several rounds under loss or over one-way links",
	Needs: OwnRule, proven: true, serves: (*Method).multiRound,
	Prepare: func(s *Setup) (func(Node, int) Consensus, error) {
		s.traits.Ratio = true
		return newRatio, nil
	},
}
