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

// forMachine returns what the machine has of the node. These are its only ways to its data, so no
// method can miscount.
func (c *core) forMachine(seed uint64) algo.Node {
	return algo.Node{
		ID: int(c.id), Rows: c.data.Rows(), Gradient: c.gradient, RowGradients: c.rowGradients, Value: c.value, Mixed: c.mixed,
		Rand: rand.New(&draws{stream.New(seed, "machine").At(int64(c.id)), &c.counts.Count[tally.Draws]}),
	}
}

func (c *core) gradient(dst, x []float64) {
	t := c.counts.Count[tally.Gradients].Add(1) - 1
	rows := c.sampler.gradient(c.data, dst, x, t)
	// The exact gradient is taken here. Called from the sampler, it would need a deeper stack, and Go
	// would double the stack of every node.
	if rows == 0 {
		c.data.Gradient(dst, x)
		rows = c.data.Rows()
	}
	c.work(t, rows)
}

func (c *core) rowGradients(dst [][]float64, x []float64, rows []int32) {
	for k := range rows {
		c.data.BatchGradient(dst[k], x, rows[k:k+1])
	}
	c.work(c.counts.Count[tally.Gradients].Add(1)-1, len(rows))
}

// value evaluates f_i. Compute times are drawn by the evaluation's number. Gradients have the numbers
// 0, 1, 2, … and values have −1, −2, …, so a value does not change the time of any gradient.
func (c *core) value(x []float64) float64 {
	c.work(-c.counts.Count[tally.Values].Add(1), c.data.Rows())
	return c.data.(interface{ Value([]float64) float64 }).Value(x) // the released Config does not ask for it
}

// work counts the rows that the evaluation of that number read, and takes its time.
func (c *core) work(number int64, rows int) {
	c.counts.Add(tally.Rows, int64(rows))
	if c.model.Compute != nil && c.exchanger == nil { // a tick is an instant
		c.spend(c.slowed(c.model.Compute(int(c.id), number)), record.Computing, nobody)
	}
}

// draws is a random source whose whole state is a counter, which checkpoints hold.
type draws struct {
	key   stream.Key
	count *atomic.Int64
}

func (d *draws) Uint64() uint64 { return uint64(d.key.At(d.count.Add(1))) }

func (c *core) mixed(before, after []float64) {
	if short := len(after) - len(c.drift); short > 0 {
		c.drift = append(c.drift, make([]float64, short)...)
	}
	drift := c.drift[:len(after)]
	vec.AddScaled(drift, 1, after)
	vec.AddScaled(drift, -1, before)
}
