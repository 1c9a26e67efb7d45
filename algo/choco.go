package algo

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// choco is compressed gossip. Each node has a public copy Ẑ, which is never reset, and a round
// sends only Q(Z − Ẑ):
//
//	Ẑ += Q(Z − Ẑ);  Z += gain·(W − I)Ẑ
//
// W is fixed, so a node need not mirror each neighbour's copy: it keeps its row of (W − I)Ẑ.
type choco struct {
	gossip
	random             *rand.Rand
	compress           compressor
	gain               float64
	public, pull, sent []float64 // Ẑ, (W − I)Ẑ and Q(Z − Ẑ)
}

func (c *choco) Send(out *Outbox) {
	vec.Combine(c.sent, 1, c.z, -1, c.public)
	bits := c.compress(c.sent, c.random)
	vec.AddScaled(c.public, 1, c.sent)
	out.All, out.Bytes = c.sent, (bits+7)/8
}

func (c *choco) Receive(in *Inbox) {
	vec.Mix(c.sent, in.Self-1, c.sent, in.Weights, in.Data)
	vec.AddScaled(c.pull, 1, c.sent)
	vec.AddScaled(c.z, c.gain, c.pull)
}

func (c *choco) ConsensusState(s State) { s.Vectors(c.input, c.z, c.public, c.pull) }

func prepareChoco(s *Setup) (func(Node, int) Consensus, error) {
	switch {
	case !s.Static || s.Directed:
		return nil, errors.New("consensus=choco needs one fixed graph with two-way links, since neighbours mirror a node's public copy: give --dynamics static, with no --churn or --directed")
	case s.Lossy:
		return nil, errors.New("consensus=choco needs every message to arrive in its round: use --timing sync, and --missing retry with --drop")
	}
	kind, unused := s.Word("compress"), "bits"
	var fresh func() compressor
	var share float64 // about how much of ‖Z − Ẑ‖² a round takes away
	if kind == "quantize" {
		bits := int(s.OptionOr("bits", func() float64 { return 4 }))
		fresh, share, unused = func() compressor { return quantize(bits) }, 1/quantizedExcess(bits, 2*s.Dim), "keep"
	} else {
		keep := s.OptionOr("keep", func() float64 { return 0.25 })
		fresh, share = func() compressor { return randomK(keep) }, keep
		if kind == "top-k" {
			fresh, share = func() compressor { return topK(keep) }, min(1, 2*keep)
		}
	}
	if s.Word(unused) != "" {
		return nil, fmt.Errorf("%s= has no meaning with compress=%s", unused, kind)
	}
	gain := s.OptionOr("gain", func() float64 { return share })
	s.PilotDown()
	return func(n Node, width int) Consensus {
		return &choco{makeGossip(n, width), n.Rand, fresh(), gain, make([]float64, width), make([]float64, width), make([]float64, width)}
	}, nil
}

// warnOfCompression is for methods that sum the nodes' disagreement, and with it the lag of Ẑ.
func warnOfCompression(s *Setup) {
	if s.Mixer == "choco" {
		s.Warn("it can diverge with consensus=choco, and mostly does with keep=0.05, random-k or bits=2; diging and acc-gt bear those")
	}
}

var chocoMixer = Mixer{
	Name: "choco", Doc: "compressed gossip, on a static graph where every message arrives (Koloskova, Stich and Jaggi 2019)",
	Options: []Option{
		{Name: "compress", Doc: "what is sent", Default: "top-k", Words: []string{"top-k", "random-k", "quantize"}, OnlyWords: true},
		{Name: "keep", Doc: "the share of entries that top-k and random-k send; by default 0.25", Above: true, Max: 1},
		{Name: "bits", Doc: "for each entry under quantize, its sign included; by default 4", Min: 2, Max: 32, Whole: true},
		{Name: "gain", Doc: "the factor on each round's mixing; by default less where less is sent", Above: true, Max: 1},
	},
	Prepare: prepareChoco, serves: func(m *Method) bool { return m.Needs&ColumnWeights == 0 },
}
