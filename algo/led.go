package algo

import "github.com/gossiplab/gossiplab/internal/numeric/vec"

// led is local exact diffusion, with several gradients to a round. From Y = 0 and P = X:
//
//	repeat steps times:  P −= ηG(P) + Y/steps
//	X⁺ = (P + WP)/2;  Y⁺ = Y + P − X⁺
type led struct {
	Consensus
	node    Node
	step    float64
	steps   int
	x, y, g []float64 // x holds P during an iteration
}

func (m *led) Begin(int) int {
	for range m.steps {
		m.node.Gradient(m.g, m.x)
		vec.AddScaled(m.x, -m.step, m.g)
		vec.AddScaled(m.x, -1/float64(m.steps), m.y)
	}
	m.Start(m.x)
	return 1
}

func (m *led) End() {
	vec.Combine(m.g, 0.5, m.x, -0.5, m.Result()) // P − X⁺
	vec.AddScaled(m.y, 1, m.g)
	vec.AddScaled(m.x, -1, m.g)
}

func (m *led) Iterate() []float64 { return m.x }

func (m *led) State(s State) {
	s.Vectors(m.x, m.y)
	m.ConsensusState(s)
}

var ledMethod = Method{
	Name:    "led",
	Doc:     "local exact diffusion, with several gradient steps to a round (Alghunaim 2024)",
	Proven:  Static,
	Step:    "1/L, and with more than 5 steps 5/(L·steps)",
	Options: []Option{{Name: "steps", Doc: "local steps in an iteration", Default: "5", Min: 1, Max: 1e6, Whole: true}},
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		warnOfCompression(s)
		steps := int(s.Option("steps"))
		// The local steps together must not carry a node all the way to its own optimum.
		step := s.Step(func() float64 { return min(1, 5/float64(steps)) / s.LLocal })
		return func(n Node) Machine {
			return &led{s.Consensus(n, s.Dim), n, step, steps, s.Vector(), s.Vector(), s.Vector()}
		}, nil
	},
}
