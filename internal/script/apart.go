package script

import (
	"cmp"
	"maps"
	"slices"

	"github.com/gossiplab/gossiplab/algo"
)

// A marked consensus is one of several at a node. Under delays a message may arrive while the node is in
// another mix than the one that sent it, and must not be averaged into other vectors. So each message ends
// with its mix's number. In place of one from another mix, the node uses the last that it had from that
// peer for this mix, or else none.
type marked struct {
	algo.Consensus
	number int
	*mail
}

// mail is what a node's marked consensuses share.
type mail struct {
	mixes int
	// last holds each mix's last message, for the peers that have ever been out of step.
	last     map[int32][][]float64
	outgoing []float64
	in       algo.Inbox
}

func keptApart(consensuses []algo.Consensus) (apart []algo.Consensus) {
	shared := &mail{mixes: len(consensuses), last: map[int32][][]float64{}}
	for number, c := range consensuses {
		apart = append(apart, &marked{c, number, shared})
	}
	return apart
}

func (c *marked) StartStep(v []float64, h float64) { algo.StartStep(c.Consensus, v, h) }

// Send leaves the mark out of the message's size, as the simulator does a round's number.
func (c *marked) Send(out *algo.Outbox) {
	c.Consensus.Send(out)
	c.outgoing = c.outgoing[:0]
	longest := 0
	mark := func(message []float64) []float64 {
		if message == nil {
			return nil
		}
		longest = max(longest, len(message))
		start := len(c.outgoing)
		c.outgoing = append(append(c.outgoing, message...), float64(c.number))
		return c.outgoing[start:]
	}
	out.All = mark(out.All)
	for l, message := range out.Each {
		out.Each[l] = mark(message)
	}
	out.Bytes = cmp.Or(out.Bytes, 8*longest)
}

func (c *marked) Receive(in *algo.Inbox) {
	data := c.in.Data[:0]
	for l, message := range in.Data {
		data = append(data, c.usable(in.Peers[l], message))
	}
	c.in = *in
	c.in.Data = data
	c.Consensus.Receive(&c.in)
}

// usable files a peer's message, and returns the one that this consensus is to use.
func (c *marked) usable(peer int32, message []float64) []float64 {
	if len(message) == 0 {
		return nil
	}
	end := len(message) - 1
	number := int(message[end])
	if number == c.number && c.last[peer] == nil {
		return message[:end]
	}
	last := c.lastFrom(peer)
	last[number] = append(last[number][:0], message[:end]...)
	return last[c.number]
}

func (m *mail) lastFrom(peer int32) [][]float64 {
	if m.last[peer] == nil {
		m.last[peer] = make([][]float64, m.mixes)
	}
	return m.last[peer]
}

func (c *marked) ConsensusState(s algo.State) {
	c.Consensus.ConsensusState(s)
	peers := slices.Sorted(maps.Keys(c.last))
	count := len(peers)
	s.Ints(&count)
	for i := range count {
		var peer, length int
		if i < len(peers) {
			peer = int(peers[i])
			length = len(c.last[peers[i]][c.number])
		}
		s.Ints(&peer, &length)
		last := c.lastFrom(int32(peer))
		if length != len(last[c.number]) {
			last[c.number] = make([]float64, length)
		}
		s.Vectors(last[c.number])
	}
}
