package node

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// followTicks goes through the node's ticks of one step, which ends at now.
func (n *Node) followTicks(now wire.Time) {
	ticks := n.port.Ticks
	defer func() { // after a panic, or the neighbours would wait for ever
		for i := range ticks {
			if ticks[i].To != nil {
				n.exchange(&ticks[i], wire.Message{From: n.core.id})
			}
		}
	}()
	for ; len(ticks) > 0; ticks = ticks[1:] {
		if m, sends := n.core.takeTick(&ticks[0]); sends {
			n.core.await(n.exchange(&ticks[0], m))
		}
	}
	n.core.passTime(now)
}

// exchange sends a message, and waits for that of the link's other end. Meanwhile it keeps those of other
// neighbours, who have already come to a later exchange with this node.
func (n *Node) exchange(tick *wire.ClockTick, message wire.Message) wire.Message {
	n.sendWhenRoom(tick.To, message, func(m wire.Message) { n.early = append(n.early, m) })
	if k := slices.IndexFunc(n.early, func(m wire.Message) bool { return m.From == tick.Peer }); k >= 0 {
		m := n.early[k]
		n.early = slices.Delete(n.early, k, k+1)
		return m
	}
	for {
		m := <-n.port.Inbox
		if m.From == tick.Peer {
			return m
		}
		n.early = append(n.early, m)
	}
}
