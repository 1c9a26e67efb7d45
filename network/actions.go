package network

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// An actionQueue orders the nodes by when they act next, and finds those that can act in one step.
type actionQueue struct {
	ports []wire.Port
	queue wire.Queue[int32]
	batch []int32 // the nodes of the coming step
	step  int64
	// reached holds, for each node, the last step in which an earlier node could have sent to it.
	reached []int64
	// sawIterationWithoutRound says that the method has such iterations, of which any number may end at once.
	sawIterationWithoutRound bool
}

func newActionQueue(ports []wire.Port, all []int32) actionQueue {
	q := actionQueue{ports: ports, reached: make([]int64, len(ports))}
	q.putBack(all)
	return q
}

func (q *actionQueue) putBack(nodes []int32) {
	for _, i := range nodes {
		q.queue.Push(q.ports[i].Due, i)
	}
}

// cutBatch puts back the batch's nodes from that place on.
func (q *actionQueue) cutBatch(from int) {
	q.putBack(q.batch[from:])
	q.batch = q.batch[:from]
}

// takeInstant moves the nodes that are due first into the batch, and returns when that is.
func (q *actionQueue) takeInstant() wire.Time {
	now := q.queue[0].At
	for q.queue.Due(now) {
		q.batch = append(q.batch, q.queue.Pop().Item)
	}
	return now
}

// takeBatch fills the batch with the nodes that act next, and returns what they do and the time of the last.
//
// A batch ends before the time end, and before any node that could receive a message sent earlier in the
// batch. It must also not pass the next row, which comes when left more iterations have ended.
// Close to that row, a batch is therefore only the nodes of one instant and one phase.
func (q *actionQueue) takeBatch(g *graph.Graph, end wire.Time, left int) (wire.Action, wire.Time) {
	q.batch = q.batch[:0]
	q.step++
	// A node may end two iterations in a step, if the second has no round.
	couldPassRow := func() bool { return 2*len(q.batch) >= left }
	now := q.takeInstant()
	if q.sawIterationWithoutRound || couldPassRow() {
		q.keepFirstPhase()
		return wire.Act, now
	}
	marked := 0
	for q.queue.Due(end - 1) {
		for _, i := range q.batch[marked:] {
			peers, _ := g.Out.Of(int(i))
			for _, j := range peers {
				q.reached[j] = q.step
			}
		}
		marked = len(q.batch)
		next := q.takeInstant()
		if couldPassRow() || slices.ContainsFunc(q.batch[marked:], q.couldReceive) {
			q.cutBatch(marked)
			break
		}
		now = next
	}
	return wire.Proceed, now
}

func (q *actionQueue) keepFirstPhase() {
	slices.SortFunc(q.batch, func(i, j int32) int { return int(q.ports[i].Phase - q.ports[j].Phase) })
	first := q.ports[q.batch[0]].Phase
	if later := slices.IndexFunc(q.batch, func(i int32) bool { return q.ports[i].Phase != first }); later >= 0 {
		q.cutBatch(later)
	}
}

func (q *actionQueue) couldReceive(i int32) bool {
	return q.reached[i] == q.step && q.ports[i].Phase == wire.Listening
}
