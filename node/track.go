package node

import (
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// Tracked is how many nodes, the first, may be tracked. With the limits on a track's rounds and spans,
// that keeps a timeline small whatever the run.
const (
	Tracked       = 20
	trackedRounds = 12
	mostSpans     = 200
)

const nobody = -1

// Track has the node write what it does in its first rounds to t. Call it before Run.
func (n *Node) Track(t *record.Track) { n.track = t }

// spend moves the node's clock on.
func (n *Node) spend(d wire.Time, on record.Activity, waitingFor int32) {
	if n.port.Due = n.port.Due.Plus(d); n.track == nil || d == 0 {
		return
	}
	spans, span := n.track.Spans, record.Span{Activity: on, End: int64(n.port.Due), For: int(waitingFor)}
	if len(spans) > 0 {
		span.Start = spans[len(spans)-1].End
	}
	if n.track.Spans = append(spans, span); len(spans)+1 == mostSpans {
		n.track = nil
	}
}

func (n *Node) noteMessage(to int32, arrival wire.Time, lost bool) {
	if to < Tracked {
		n.track.Messages = append(n.track.Messages, record.Message{To: int(to), Round: n.round, Sent: int64(n.port.Due), Arrival: int64(arrival), Lost: lost})
	}
}
