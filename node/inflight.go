package node

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/wire"
)

// inFlight holds the messages that have crossed their channel, but in virtual time are still on their way.
//
// Most arrive within a few rounds, and it is fastest to look through those each time. When many
// have gathered they move to a queue, so that long delays do not make each look longer.
type inFlight struct {
	latest []wire.Message
	queue  wire.Queue[wire.Message]
}

// mostLatest bounds the messages that are looked through.
const mostLatest = 128

// takeArrived adds the received messages, and then takes out all that have arrived by now and were
// sent before sentBefore. It returns those in the storage of arrived, in no particular order.
func (f *inFlight) takeArrived(arrived, received []wire.Message, now, sentBefore wire.Time) []wire.Message {
	earlier := f.latest
	total := len(earlier) + len(received)
	arrived = resize(arrived, total)
	flying := slices.Grow(earlier, len(received))[:total]
	taken, kept := 0, 0
	for _, messages := range [...][]wire.Message{earlier, received} {
		for i := range messages {
			// Copying to both places is cheaper than a branch that the processor cannot predict.
			m := &messages[i]
			here := oneIf(m.Arrival <= now) & oneIf(m.Sent < sentBefore)
			arrived[taken] = *m
			flying[kept] = *m
			taken += here
			kept += 1 - here
		}
	}
	arrived = arrived[:taken]
	// The queue needs no test of sentBefore. It has only messages from earlier calls, and at any instant
	// a node listens before it does anything else.
	for f.queue.Due(now) {
		arrived = append(arrived, f.queue.Pop().Item)
	}
	f.latest = flying[:kept]
	if kept > mostLatest {
		for _, m := range f.latest {
			f.queue.Push(m.Arrival, m)
		}
		f.latest = f.latest[:0]
	}
	return arrived
}

// all yields each message.
func (f *inFlight) all(yield func(*wire.Message) bool) {
	for i := range f.latest {
		if !yield(&f.latest[i]) {
			return
		}
	}
	for i := range f.queue {
		if !yield(&f.queue[i].Item) {
			return
		}
	}
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
