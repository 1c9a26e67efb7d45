package experiment

import (
	"testing"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// once is gossip that counts a message as zero unless it is exactly one round old.
type once struct{ z []float64 }

func (c *once) Start(v []float64)           { copy(c.z, v) }
func (c *once) Send(out *algo.Outbox)       { out.All = c.z }
func (c *once) Result() []float64           { return c.z }
func (c *once) ConsensusState(s algo.State) { s.Vectors(c.z) }

func (c *once) Receive(in *algo.Inbox) {
	vec.Scale(c.z, in.Self, c.z)
	for l, message := range in.Data {
		if in.Age[l] == 1 {
			vec.AddScaled(c.z, in.Weights[l], message)
		}
	}
}

func init() {
	algo.RegisterConsensus(algo.Mixer{Name: "once", Prepare: func(*algo.Setup) (func(algo.Node, int) algo.Consensus, error) {
		return func(_ algo.Node, width int) algo.Consensus { return &once{make([]float64, width)} }, nil
	}})
}

// At a constant delay only the first round's messages are used twice, and that alone stalls DIGing.
func TestItIsNotTheirAgeThatRuinsDIGing(t *testing.T) {
	const setting = `data=synthetic:rows=400,features=10 l2=0.1 nodes=20 graph=regular dynamics=static timing=async:staleness=1
		compute=1ms iters=2000 every=2000 algo=diging:step=0.1/L algo=diging:step=0.1/L,consensus=once`
	result, _ := run(t, setting+" latency=1us")
	twice, once := result.Runs[0].NodeGap.Value, result.Runs[1].NodeGap.Value
	t.Log(twice, once)
	if !(twice > 1e-3 && once < 1e-7) {
		t.Errorf("DIGing ends at %g, and at %g when each message is used once", twice, once)
	}
}
