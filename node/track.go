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

// Track has the node write what it does in its first rounds to t. Call it before Run. A node that
// was restored goes on from where t ends, unless those rounds are over.
func (n *Node) Track(t *record.Track) {
	if n.core.Round < trackedRounds && len(t.Spans) < mostSpans {
		n.core.track = t
	}
}

// spend moves the node's clock on.
func (c *core) spend(d wire.Time, on record.Activity, waitingFor int32) {
	c.Due = c.Due.Plus(d)
	if c.track == nil || d == 0 {
		return
	}
	span := record.Span{Activity: on, End: int64(c.Due), For: int(waitingFor)}
	if c.stopped() {
		span.Activity, span.For = record.Stopped, nobody
	}
	if earlier := c.track.Spans; len(earlier) > 0 {
		span.Start = earlier[len(earlier)-1].End
	}
	c.track.Spans = append(c.track.Spans, span)
	if len(c.track.Spans) == mostSpans {
		c.track = nil
	}
}

func (c *core) trackMessage(to int32, fate wire.Fate) {
	if to < Tracked {
		m := record.Message{To: int(to), Round: c.sentRound, Sent: int64(c.Due), Arrival: int64(fate.Arrival), Lost: fate.Lost}
		c.track.Messages = append(c.track.Messages, m)
	}
}
