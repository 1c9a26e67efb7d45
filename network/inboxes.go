package network

import (
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// inboxes are the nodes' channels. Each has room for a few rounds of messages from all of its
// node's neighbours, so that no sender has to wait within a step.
type inboxes struct {
	ports    []wire.Port
	channels []chan wire.Message
	degrees  []int32 // the most neighbours that each channel is made for
	waiting  []int32 // out of lockstep, the most messages that each can be holding

	roundsOfRoom int32 // how many rounds of messages a channel can hold
}

func newInboxes(ports []wire.Port, model *wire.Model) inboxes {
	b := inboxes{ports: ports, channels: make([]chan wire.Message, len(ports)), degrees: make([]int32, len(ports))}
	b.roundsOfRoom = 2 // in lockstep, the round being received and the one being sent
	if !model.Lockstep() {
		b.roundsOfRoom = 4 // a node that computes lets a few ticks go by
		b.waiting = make([]int32, len(ports))
	}
	return b
}

// tooSmall appends to found those of the nodes that have more neighbours in g than their channels
// are made for.
func (b *inboxes) tooSmall(found []int32, g *graph.Graph, nodes []int32) []int32 {
	for _, i := range nodes {
		if g.In.Degree(i) > b.degrees[i] {
			found = append(found, i)
		}
	}
	return found
}

// enlarge makes the nodes' channels large enough for g. They must be empty. Where degrees vary it
// leaves some more room, so that this is seldom needed again.
func (b *inboxes) enlarge(g *graph.Graph, nodes []int32) {
	for _, i := range nodes {
		b.degrees[i] = min(int32(g.MaxIn), 2*g.In.Degree(i)+2)
		b.open(i, b.roundsOfRoom*b.degrees[i])
	}
}

// open gives a node a channel with room for that many messages.
func (b *inboxes) open(i, room int32) {
	b.channels[i] = make(chan wire.Message, room)
	b.ports[i].Inbox = b.channels[i]
}

// countSent follows a step of these nodes, in which each emptied its channel and may have sent on g.
// It returns the nodes whose channels might now have no room for another round.
func (b *inboxes) countSent(g *graph.Graph, nodes []int32) (crowded []int32) {
	b.emptied(nodes)
	for _, i := range nodes {
		if b.ports[i].Phase != wire.Listening {
			continue
		}
		peers, _ := g.Out.Of(int(i))
		for _, j := range peers {
			// The count passes this mark only once, so no node is listed twice.
			if b.waiting[j] == (b.roundsOfRoom-1)*b.degrees[j] {
				crowded = append(crowded, j)
			}
			b.waiting[j]++
		}
	}
	return crowded
}

func (b *inboxes) emptied(nodes []int32) {
	for _, i := range nodes {
		b.waiting[i] = 0
	}
}
