package algo

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// flow is gossip that repays what missing and old messages get wrong. Gossip moves
// w_ij(z_j − z_i) into node i and the opposite into node j. Each node keeps the total F_ij that
// it has taken in over each link and sends it along, and each end repays half of what the two
// totals do not cancel:
//
//	send to j:         (z_i, F_ij, h_i)
//	for each j heard:  δ = w_ij (z_j − z_i)/max(h_i, h_j) − (F_ij + F_ji)/2;  F_ij += δ
//	then, once:        z_i += h_i Σ δ
//
// A consensus starts from z = v with h = 1, or if warm from z = v + h Σ F_ij, where h is the
// gradient's factor in v. The flows then learn each node's ∇f_i(x*), which takes away the floor
// of a fixed number of rounds. This is measured, not proven.
//
// With forget=, a peer that has been silent that long is given its flow back: δ = −F_ij.
type flow struct {
	gossip
	warm        bool
	h           float64
	total, gain []float64 // Σ F_ij, and the round's Σ δ
	delta, owed []float64 // one link's δ and F_ij + F_ji
	links       *Ledger   // of each peer's message: z_i, F_ij, and if warm h_i
	silence     *silence
}

func newFlow(n Node, width int, warm bool, forget float64) *flow {
	f := &flow{
		gossip: makeGossip(n, width), warm: warm, h: 1, links: NewLedger(2 * width), silence: newSilence(forget),
		total: make([]float64, width), delta: make([]float64, width), gain: make([]float64, width), owed: make([]float64, width),
	}
	if warm {
		f.links = NewLedger(2*width + 1)
	}
	return f
}

func (f *flow) StartStep(v []float64, h float64) {
	f.Start(v)
	if f.warm {
		f.h = h
		vec.AddScaled(f.z, h, f.total)
	}
}

func (f *flow) Send(out *Outbox) {
	for l, peer := range out.Peers {
		message := f.links.Of(peer)
		copy(message, f.z)
		if f.warm {
			message[2*len(f.z)] = f.h
		}
		out.Each[l] = message
	}
}

func (f *flow) Receive(in *Inbox) {
	d := len(f.z)
	clear(f.gain)
	f.silence.count(in, f.links, func(message []float64) {
		vec.AddScaled(f.gain, -1, message[d:2*d])
		clear(message[d : 2*d])
	})
	for l, theirs := range in.Data {
		if theirs == nil || f.silence.hasForgotten(in.Peers[l]) {
			continue
		}
		ours, weight := f.links.Of(in.Peers[l])[d:2*d], in.Weights[l]
		if f.warm {
			weight /= max(f.h, theirs[2*d])
		}
		vec.Combine(f.delta, 1, theirs[:d], -1, f.z)
		vec.Combine(f.owed, 1, ours, 1, theirs[d:2*d])
		vec.Combine(f.delta, weight, f.delta, -0.5, f.owed)
		vec.AddScaled(ours, 1, f.delta)
		vec.AddScaled(f.gain, 1, f.delta)
	}
	vec.AddScaled(f.z, f.h, f.gain)
	vec.AddScaled(f.total, 1, f.gain)
}

func (f *flow) ConsensusState(s State) {
	s.Floats(&f.h)
	s.Vectors(f.input, f.z, f.total)
	f.links.State(s)
	f.silence.state(s)
}

// warmRounds is a T for warm flows, which sum the disagreement. They were stable where a consensus
// leaves at most half of it, and lasts twice as long as a message is old.
func warmRounds(s *Setup, left float64) float64 {
	return min(max(5, s.roundsFor(left), math.Ceil(2*s.Age)), maxRounds)
}

func prepareFlow(s *Setup) (func(Node, int) Consensus, error) {
	if s.Directed || s.Asymmetric {
		return nil, fmt.Errorf("consensus=%s needs two-way links with symmetric weights", s.Mixer)
	}
	warm := s.Mixer == "warm"
	if s.Lossy {
		s.PilotDown()
	}
	forget := s.Option("forget")
	if s.ownForget {
		forget = 0
	}
	return func(n Node, width int) Consensus { return newFlow(n, width, warm, forget) }, nil
}

var flowMixer = Mixer{
	Name: "flow", Doc: "gossip that repays what lost and old messages get wrong, under any timing; measured, not proven",
	Options: []Option{forgetOption}, Needs: OwnRule | PerPeer, Prepare: prepareFlow, serves: func(m *Method) bool { return m.Needs&ColumnWeights == 0 },
}

var warmMixer = Mixer{
	Name: "warm", Doc: "flow that carries its flows into the next consensus, which removes DAccGD's floor; measured, not proven",
	Options: []Option{forgetOption}, Needs: OwnRule | PerPeer, Prepare: prepareFlow, serves: func(m *Method) bool { return m.Warm },
}
