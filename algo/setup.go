package algo

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A Setup holds the constants that all nodes agree on before the start, and the options
// that the user gave.
type Setup struct {
	Nodes, Dim int
	// The means of the nodes' L_i and μ_i, then the greatest L_i and the least μ_i.
	LGlobal, MuGlobal, LLocal, MuLocal float64
	// L1 is the weight of ‖x‖₁, which Node.Gradient leaves out.
	L1               float64
	Static, Directed bool
	// Asymmetric says that the weights are doubly stochastic, but not symmetric.
	Asymmetric bool
	// LeastDegree is that of a static graph, and 0 for any other.
	LeastDegree int
	// Lossy says that a message can be missing or old when it is needed, and Age is about how many
	// rounds old.
	Lossy bool
	Age   float64
	// Mixer is the name of the consensus, with auto resolved.
	Mixer string

	ownForget bool // the method has an option forget= of its own
	options   *spec.Spec
	facts     agreed.Facts
	traits    agreed.Traits
	consensus func(n Node, width int) Consensus
	failure   error // of Mixing, Spectrum or Degrees, which makes the preparation fail
}

func newSetup(options *spec.Spec, f agreed.Facts) *Setup {
	return &Setup{
		Nodes: f.Nodes, Dim: f.Dim,
		LGlobal: f.LGlobal, MuGlobal: f.MuGlobal, LLocal: f.LLocal, MuLocal: f.MuLocal,
		L1: f.L1, Static: f.Static, Directed: f.Directed, Asymmetric: f.Asymmetric,
		LeastDegree: f.LeastDegree, Lossy: f.Lossy, Age: f.Age, Mixer: "gossip",
		options: options, facts: f, consensus: newGossip,
	}
}

// Vector returns a new zero vector of the problem's dimension.
func (s *Setup) Vector() []float64 { return make([]float64, s.Dim) }

// Option returns one of the method's Options, as given or by its Default.
func (s *Setup) Option(name string) float64 { return s.options.Float(name) }

// Word returns an option as text, empty if it has no value.
func (s *Setup) Word(name string) string { return s.options.Text(name) }

// OptionOr is Option for one whose default must be worked out. The value is saved with the
// run's configuration.
func (s *Setup) OptionOr(name string, fallback func() float64) float64 {
	if s.options.Text(name) == "" {
		s.options.Resolve(name, spec.Format(fallback()))
	}
	return s.Option(name)
}

// Step returns the step size: the user's, the tuned one, or else fallback's.
func (s *Setup) Step(fallback func() float64) float64 {
	if multiple, ok := strings.CutSuffix(s.options.Text("step"), "/L"); ok {
		c, _ := strconv.ParseFloat(multiple, 64)
		s.traits.Step = c / s.LLocal
	} else {
		s.traits.Step = s.OptionOr("step", fallback)
	}
	return s.traits.Step
}

// Pilot asks that a default step, or that of an option which can be tuned, be only the start of a
// short search. It is for settings where no formula is both safe and fair. Call it from Prepare.
func (s *Setup) Pilot() { s.traits.Pilot = true }

// PilotDown is Pilot where the formula's value is fair but may not be safe: the search only lowers it.
func (s *Setup) PilotDown() { s.traits.PilotDown = true }

// UnevenRounds is Method.UnevenRounds, for a method in which that depends on the options. Call it from Prepare.
func (s *Setup) UnevenRounds() { s.traits.UnevenRounds = true }

// Warn gives the user a note before the run. Call it from Prepare.
func (s *Setup) Warn(note string) {
	s.traits.Warning = strings.TrimPrefix(s.traits.Warning+"; "+note, "; ")
}

// Degrees returns how many nodes each node hears in the first round. Call it from Prepare.
func (s *Setup) Degrees() []int {
	degrees, err := s.facts.Degrees()
	if err != nil {
		s.failure = err
		return make([]int, s.Nodes)
	}
	return degrees
}

// Consensus returns a machine that averages vectors of the given width over the network:
// the one that consensus= names.
func (s *Setup) Consensus(n Node, width int) Consensus { return s.consensus(n, width) }

// Mixing returns the sequence's contraction: any tau successive rounds bring the nodes
// closer to their average by a factor of 1 − lambda. Call it from Prepare.
func (s *Setup) Mixing() (tau int, lambda float64) {
	m, err := s.facts.Mixing()
	if err != nil {
		s.failure = err
		return 1, 1
	}
	return m.Tau, m.Lambda
}

// Spectrum returns the least and the second-greatest eigenvalue of a round's mixing
// matrix, each the worst over the rounds. Call it from Prepare, on undirected graphs only.
func (s *Setup) Spectrum() (least, second float64) {
	spectrum := s.spectrum()
	return spectrum.Least, spectrum.Second
}

func (s *Setup) spectrum() graph.Spectrum {
	spectrum, err := s.facts.Spectrum()
	if err != nil {
		s.failure = err
	}
	return spectrum
}

// Sigma is ‖W − 11ᵀ/n‖₂ for the worst round. Call it as Spectrum.
func (s *Setup) Sigma() float64 { return min(1, s.spectrum().Sigma) }

// rate is λ/τ, the share of disagreement that one round removes.
func (s *Setup) rate() float64 {
	tau, lambda := s.Mixing()
	return lambda / float64(tau)
}

// roundsFor is how many rounds of plain gossip shrink disagreement by the given factor.
func (s *Setup) roundsFor(factor float64) float64 {
	tau, lambda := s.Mixing()
	return graph.Mixing{Tau: tau, Lambda: lambda}.RoundsFor(factor)
}

func (s *Setup) notStronglyConvex() error {
	return errors.New("it needs a strongly convex problem: " + agreed.MoreConvexity(&s.facts) + ", or use --algo daccgd")
}

// nesterov is the momentum (1 − s)/(1 + s) for s = √(μ/L).
func nesterov(mu, l float64) float64 {
	root := math.Sqrt(mu / l)
	return (1 - root) / (1 + root)
}

// maxRounds bounds the rounds of one iteration.
const maxRounds = 1e9
