package algo

import (
	"errors"
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A ClockMachine is one node's part of a method with no rounds. The node has a clock for its gradients,
// and each link has one for its exchanges. Each call comes with the time t for which the machine has
// been running, in units of a node's mean time for a gradient.
type ClockMachine interface {
	// GradientTick does the node's local work.
	GradientTick(t float64)
	// LinkTick begins an exchange with a neighbour. It fills in the message for that neighbour, whose
	// length is the width given to Setup.Clocks.
	LinkTick(t float64, peer int, message []float64)
	// Receive ends the exchange, with the two messages as they were sent. Gradient ticks may have come
	// since LinkTick, but no other exchange. If the exchange is lost, neither end gets this call.
	// The slices are valid only during the call.
	Receive(t float64, peer int, sent, received []float64)
	// Estimate sets x to the node's estimate of the solution, which starts at zero. It must not change the machine.
	Estimate(t float64, x []float64)
	// State is as for a Machine.
	State(s State)
}

// Clocks are the constants of a run with no rounds. Λ is the graph's Laplacian, with each link
// weighed by its rate of ticks.
type Clocks struct {
	// Exchanges is how many of them a node takes part in for each gradient, on average.
	// LeastExchanges is its default, at which 2χ₁χ₂ = 1.
	Exchanges, LeastExchanges float64
	// Chi1 is 1/λ₂(Λ), and Chi2 is half of the greatest effective resistance of a link.
	Chi1, Chi2 float64
	// Delay is a message's mean delay, in mean gaps between the link ticks of the busiest node.
	Delay float64
	// Loss is the share of exchanges that are lost.
	Loss float64
}

var exchangesOption = spec.Option{
	Name: "exchanges", Doc: "that a node takes part in for each gradient, on average; by default the least with 2χ₁χ₂ ≤ 1",
	Min: 1e-6, Max: 1e6, Tunable: true,
}

// Clocks says that each message has width numbers, and returns the constants. Call it from PrepareClocks.
// Otherwise a message has the problem's dimension.
func (s *Setup) Clocks(width int) Clocks {
	links, err := s.facts.Connectivity()
	if err != nil {
		s.failure = err
		return Clocks{Exchanges: 1, LeastExchanges: 1, Chi1: 1, Chi2: 1}
	}
	half := float64(s.Nodes) / 2 // an exchange has two nodes
	c := Clocks{LeastExchanges: math.Sqrt(links.Resistance/links.Second) / half, Loss: s.facts.Loss}
	c.Exchanges = s.OptionOr("exchanges", func() float64 { return c.LeastExchanges })
	rate := c.Exchanges * half
	c.Chi1 = 1 / (links.Second * rate)
	c.Chi2 = links.Resistance / (2 * rate)
	c.Delay = s.facts.Delay(8*width) * links.Busiest * rate
	s.traits.Clocks = &agreed.Clocks{Rate: rate, Width: width, Connectivity: links}
	return c
}

// prepareClocks is the part of Prepare for a method with no rounds.
func (s *Setup) prepareClocks(m *Method) error {
	if s.Directed {
		return errors.New("an exchange needs a two-way link: with --directed use push-diging or asy-sonata")
	}
	s.need(OwnRule)
	s.Asymmetric = false // it uses no weights
	if err := s.refusal(m); err != nil {
		return err
	}
	build, err := m.PrepareClocks(s)
	if err != nil {
		return err
	}
	if s.traits.Clocks == nil {
		s.Clocks(s.Dim)
	}
	if s.failure != nil {
		return s.failure
	}
	if s.traits.Clocks.Width < 1 {
		return fmt.Errorf("its messages must have at least one number, not %d", s.traits.Clocks.Width)
	}
	s.traits.Clocks.Build = build
	s.traits.Inexact = m.Inexact
	return nil
}
