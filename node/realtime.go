package node

import (
	"time"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// roam acts whenever the wall clock reaches the node's own, until the scheduler pauses.
func (n *Node) roam(wall *wire.Wall) {
	const longestSleep = 16 // ticks, after which a slow node takes in what has come
	alarm := time.NewTimer(0)
	defer alarm.Stop()
	for {
		alarm.Reset(time.Duration(min(n.port.Due-wall.Now(), longestSleep*n.model.Tick)))
		select {
		case <-wall.Pause:
			return
		case <-alarm.C:
		}
		now, before := wall.Now(), n.port.Iteration
		due, sending := n.port.Due <= now, n.port.Phase == wire.Sending
		n.port.Due = max(n.port.Due, now)
		wall.Alone(n.id, func(w *wire.Wiring) {
			if n.collect(now); due && sending {
				n.send(w)
			}
		})
		if due && !sending {
			n.act(nil)
		}
		if n.port.Iteration > before {
			wall.Ended()
		}
	}
}
