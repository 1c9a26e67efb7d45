package node

import (
	"math/rand/v2"
	"sync/atomic"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// own returns what the machine has of the node. These are its only ways to its data, so no
// method can miscount.
func (n *Node) own(seed uint64) algo.Node {
	return algo.Node{
		ID: int(n.id), Rows: n.data.Rows(), Gradient: n.gradient, RowGradients: n.rowGradients, Value: n.value, Mixed: n.mixed,
		Rand: rand.New(&draws{stream.New(seed, "machine").At(int64(n.id)), &n.counts.Count[tally.Draws]}),
	}
}

func (n *Node) gradient(dst, x []float64) {
	t := n.counts.Count[tally.Gradients].Add(1) - 1
	rows := n.sampler.gradient(n.data, dst, x, t)
	if rows == 0 { // not within the sampler, whose frame would double every node's stack
		n.data.Gradient(dst, x)
		rows = n.data.Rows()
	}
	n.work(t, rows)
}

func (n *Node) rowGradients(dst [][]float64, x []float64, rows []int32) {
	for k := range rows {
		n.data.BatchGradient(dst[k], x, rows[k:k+1])
	}
	n.work(n.counts.Count[tally.Gradients].Add(1)-1, len(rows))
}

// Values draw their times at negative numbers, and so leave the gradients' as they are.
func (n *Node) value(x []float64) float64 {
	n.work(-n.counts.Count[tally.Values].Add(1), n.data.Rows())
	return n.data.(interface{ Value([]float64) float64 }).Value(x) // the released Config does not ask for it
}

// work counts the rows that the evaluation of that number read, and takes its time.
func (n *Node) work(number int64, rows int) {
	n.counts.Add(tally.Rows, int64(rows))
	if n.model.Compute != nil {
		n.spend(n.model.Compute(int(n.id), number), record.Computing, nobody)
	}
}

// draws is a random source whose whole state is a counter, which checkpoints hold.
type draws struct {
	key   stream.Key
	count *atomic.Int64
}

func (d *draws) Uint64() uint64 { return uint64(d.key.At(d.count.Add(1))) }

func (n *Node) mixed(before, after []float64) {
	if short := len(after) - len(n.drift); short > 0 {
		n.drift = append(n.drift, make([]float64, short)...)
	}
	drift := n.drift[:len(after)]
	vec.AddScaled(drift, 1, after)
	vec.AddScaled(drift, -1, before)
}
