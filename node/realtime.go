package node

import (
	"time"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// roam acts whenever the wall clock reaches the node's own, until the scheduler pauses.
func (n *Node) roam(wall *wire.Wall, w *wire.Wiring) {
	inbox, alarm := w.Inboxes[n.id], time.NewTimer(0)
	defer alarm.Stop()
	for {
		alarm.Reset(time.Duration(n.port.Due - wall.Now()))
		for asleep := true; asleep; {
			select {
			case <-wall.Pause:
				return
			case m := <-inbox:
				n.mail.expect(n.mail.of(m.From), &m)
				n.collect(inbox, wall.Now())
			case <-alarm.C:
				asleep = false
			}
		}
		n.port.Due = wall.Now()
		before := n.port.Iteration
		if n.port.Phase == wire.Sending {
			wall.Wire(n.send)
		} else {
			n.act(w)
		}
		if n.port.Iteration > before {
			wall.Ended()
		}
	}
}
