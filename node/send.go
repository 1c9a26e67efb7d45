package node

import (
	"maps"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// A sender is what a node keeps from one send to the next.
type sender struct {
	// Where no receiver holds a message past its round, rounds use these two buffers in turn. By the
	// time that one is written again, every neighbour has finished the round that read it.
	buffers   [2][]float64
	busyUntil map[int32]wire.Time // by peer, where bandwidth is limited
	lastSent  []sentMessage       // by link, under the symmetric policy
}

// A sentMessage is how the node's own message on a link fared, and the weight that it carried.
type sentMessage struct {
	arrival wire.Time // or lostArrival
	weight  float64
}

// lostArrival is later than any neighbour's wait, even one with no limit.
const lostArrival = wire.Never + 1

// send asks the machine for this round's messages, and leaves them in c.outgoing.
func (c *core) send(round int64, g *graph.Graph) {
	out := &c.out
	out.Self = g.Self[c.id]
	out.Peers, out.Weights = g.Out.Of(int(c.id))
	out.All = nil
	out.Each = resize(out.Each, len(out.Peers))
	clear(out.Each)
	out.Bytes = 0
	if !c.stopped() {
		c.machine.Send(out)
	}

	c.sentRound = round
	c.address(g.Slot[g.Out.Start[c.id]:])
	if c.instant && out.All != nil {
		c.counts.Add(tally.Sent, int64(len(out.Peers)))
		c.counts.Add(tally.Bytes, int64(len(out.Peers))*c.size(out.All))
	} else if c.stopped() {
		c.stayQuiet()
	} else {
		c.applyFates()
	}

	c.Phase = wire.Listening
	c.links.Self = out.Self
	peers, weights := g.In.Of(int(c.id))
	if c.model.WaitsForRound() { // the scheduler keeps the graph until every node has finished its round
		c.links.Peers, c.links.Weights = peers, weights
		if c.underDeadline() {
			c.byRound.sentAt = c.Due
			c.planRoundEnd()
		}
		return
	}
	// The scheduler will have moved on to other graphs by the time that this node listens.
	c.links.Peers = append(c.links.Peers[:0], peers...)
	c.links.Weights = append(c.links.Weights[:0], weights...)
	tick := float64(c.model.Tick) * c.model.Slowdown(int(c.id))
	c.spend(c.slowed(wire.Nanoseconds(tick)), record.Listening, nobody)
}

// transmits reports whether a message is to be sent on its channel. Where nodes wait for a round's
// messages, even one with no data is, since it tells the receiver how long to wait.
func (c *core) transmits(m *wire.Message) bool { return m.HasData() || c.model.WaitsForRound() }

// address makes a message for each link from a copy of what the machine gave. A broadcast is
// copied once. slots[l] is this node's index among the links of its neighbour l.
func (c *core) address(slots []int32) {
	out := &c.out
	copies := c.buffer()
	copies = append(copies, out.All...)
	c.outgoing = resize(c.outgoing, len(out.Peers))
	for l := range c.outgoing {
		m := &c.outgoing[l]
		m.Round, m.Sent, m.Arrival = c.sentRound, c.Due, 0
		m.From, m.Link = c.id, slots[l]
		switch {
		case out.All != nil:
			m.Data = copies[:len(copies):len(copies)]
		case out.Each[l] != nil:
			start := len(copies)
			copies = append(copies, out.Each[l]...)
			m.Data = copies[start:len(copies):len(copies)]
		default:
			m.Data = nil
		}
	}
}

// buffer returns empty room for all the numbers that the machine gave.
func (c *core) buffer() []float64 {
	length := len(c.out.All)
	if c.out.All == nil {
		for _, part := range c.out.Each {
			length += len(part)
		}
	}
	if c.model.KeepsOldMessages() {
		return make([]float64, 0, length)
	}
	buffer := &c.sender.buffers[c.sentRound&1]
	if *buffer == nil || cap(*buffer) < length {
		*buffer = c.carve(length)
	}
	return *buffer
}

// carve cuts a lasting buffer from a larger block. To allocate can double a goroutine's stack, which
// in a large network is gigabytes, so few nodes should.
func (s *scratch) carve(length int) []float64 {
	const blockLength = 1024
	if len(s.block) <= length {
		s.block = make([]float64, max(length, blockLength))
	}
	buffer := s.block[:0:length]
	s.block = s.block[length:]
	return buffer
}

// size is a message's size in bytes.
func (c *core) size(data []float64) int64 {
	if c.out.Bytes > 0 {
		return int64(c.out.Bytes)
	}
	return 8 * int64(len(data))
}

// applyFates gives each outgoing message its time of arrival, takes the data from the lost ones,
// and counts them all.
func (c *core) applyFates() {
	peers := c.out.Peers
	c.fates = resize(c.fates, len(peers))
	c.model.Fates(c.fates, c.sentRound, c.Due, c.id, peers)
	if c.events != nil {
		c.applyCuts()
	}
	if c.model.Bandwidth > 0 {
		c.limitBandwidth()
	}
	if c.model.Missing == wire.Symmetric {
		c.noteSent()
	}
	var sent, bytes, dropped int64
	for l, fate := range c.fates {
		m := &c.outgoing[l]
		if m.Data == nil {
			// The machine has nothing for this neighbour. Under a deadline the neighbour may be ahead,
			// and it must not learn of that before now.
			if c.underDeadline() {
				m.Arrival = c.Due
			}
			continue
		}
		sent += fate.Attempts
		bytes += fate.Attempts * c.size(m.Data)
		dropped += fate.Attempts - 1
		m.Arrival = fate.Arrival
		if fate.Lost {
			m.Data = nil
			dropped++
		}
		if fate.Lost && c.underDeadline() { // the receiver cannot know, and waits until its deadline
			m.Arrival = wire.Never
		}
		if c.track != nil {
			c.trackMessage(peers[l], fate)
		}
	}
	c.counts.Add(tally.Sent, sent)
	c.counts.Add(tally.Bytes, bytes)
	c.counts.Add(tally.Dropped, dropped)
}

// limitBandwidth adds to each fate the time that the message waits for its link, and takes to leave.
func (c *core) limitBandwidth() {
	if c.sender.busyUntil == nil {
		c.sender.busyUntil = map[int32]wire.Time{}
	}
	busyUntil := c.sender.busyUntil
	maps.DeleteFunc(busyUntil, func(_ int32, until wire.Time) bool { return until <= c.Due })
	for l, peer := range c.out.Peers {
		fate, data := &c.fates[l], c.outgoing[l].Data
		until, busy := busyUntil[peer]
		switch {
		case data == nil:
		case busy && !c.model.WaitsForRound(): // nobody waits, so a queue would grow for ever
			*fate = wire.Fate{Arrival: c.Due, Attempts: 1, Lost: true}
		default:
			transmission := wire.Nanoseconds(1e9 * float64(fate.Attempts*c.size(data)) / c.model.Bandwidth)
			busyUntil[peer] = max(c.Due, until).Plus(transmission)
			fate.Arrival = fate.Arrival.Plus(busyUntil[peer] - c.Due)
		}
	}
}

func (c *core) noteSent() {
	c.sender.lastSent = resize(c.sender.lastSent, len(c.fates))
	for l, fate := range c.fates {
		o := sentMessage{fate.Arrival, c.out.Weights[l]}
		if c.outgoing[l].Data == nil { // there was nothing to miss
			o.arrival = 0
		} else if fate.Lost {
			o.arrival = lostArrival
		}
		c.sender.lastSent[l] = o
	}
}
