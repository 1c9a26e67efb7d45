package algo

import (
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// A Method is what --algo names.
type Method struct {
	Name string // one lower-case word
	Doc  string // one line for "sim list"

	// Proven says where convergence is proven. Each Setting includes Static, and with none no proof is claimed.
	// Under any other a run gets a note; --directed and weights that are not symmetric are refused.
	Proven Setting
	// Needs says what its own Send and Receive rely on.
	Needs Need
	// Proximal says that the method handles Setup.L1. Otherwise --l1 is refused.
	Proximal bool
	// Saddle says that Node.Gradient may be any monotone operator. Otherwise such a problem
	// is refused.
	Saddle bool

	// Step gives the method the option step=, and step=tuned with it. The text describes
	// the default.
	Step string
	// Inexact says that it stalls at a floor, which its option rounds or else its step sets.
	// The advice on a run that stalls goes by this.
	Inexact bool
	// Consensus is the default of consensus=, for a method that mixes for several rounds:
	// "gossip", "fastmix", "ratio", or "auto" for FastMix on a static graph and gossip on any
	// other. Left empty it is gossip, and consensus= offers what serves a single round. With
	// "none" there is no such option.
	Consensus string
	// Warm says that the method starts each consensus with [StartStep], so that it can take
	// consensus=warm.
	Warm bool
	// UnevenRounds says that Begin does not return the same for every iteration. Under sync and async
	// timing, events that stop a node are then refused.
	UnevenRounds bool
	// Options are the method's other options. Every method has label, batch, growth and estimator.
	Options []Option

	// Prepare runs once. It settles the method's parameters and returns the function that
	// makes each node's machine, or an error that says why the method cannot run here.
	Prepare func(s *Setup) (func(Node) Machine, error)
	// PrepareClocks stands in place of Prepare for a method with no rounds. Such a method has the option
	// exchanges=, and no consensus=.
	PrepareClocks func(s *Setup) (func(Node) ClockMachine, error)
}

// A Setting is a set of conditions under which a method may be run.
type Setting int

const (
	Changing     Setting = 1 << iota // the graph differs from round to round
	Directed                         // links are one-way, with column-stochastic weights
	Asynchronous                     // messages are lost, late or old
	Asymmetric                       // the weights are doubly stochastic, but not symmetric
	Static                           // one graph with symmetric weights, and every message in time
)

// A Need is a set of things that a method or a consensus asks of the simulator.
type Need int

const (
	ColumnWeights Need = 1 << iota // w_ij = 1/(outdeg_j + 1) on any graph
	OwnRule                        // missing messages left missing: --missing can only add retries
	PerPeer                        // memory for a few vectors for every peer that a node meets
)

// An Option is an option of a method or a consensus: a number, or one of some words.
type Option struct {
	Name, Doc string
	Default   string  // as a user would type it; empty if Prepare works it out
	Min, Max  float64 // the allowed range; Max 0 means no upper bound
	Above     bool    // Min itself is outside the range
	Whole     bool    // only whole numbers
	// Words are accepted beside a number, and read with Setup.Word. Every number can be "tuned", from its
	// default. With that word listed here it is searched as a step is, and a pilot can choose its default.
	Words     []string
	OnlyWords bool
}

func (o Option) spec() spec.Option {
	option := spec.Option{Name: o.Name, Doc: o.Doc, Default: o.Default, Min: o.Min, Max: o.Max, Above: o.Above, Words: o.Words}
	option.Tunable = !o.OnlyWords
	if o.OnlyWords {
		option.Type = spec.Word
	} else if o.Whole {
		option.Type = spec.Integer
	}
	return option
}

var methods = spec.NewTable[*Method]("methods", "--algo", "method")

func init() {
	for _, m := range []Method{
		daccgdMethod, extraMethod, digingMethod, mudagMethod, apmcMethod, dgdMethod,
		nidsMethod, accGTMethod, adomMethod, opapcMethod, pushDIGingMethod, asySonataMethod,
		admmMethod, ledMethod, extragradientMethod, adpsgdMethod, a2cid2Method, dadaoMethod,
	} {
		methods.Add(m.kind(), &m)
	}
}

// Register adds a method to --algo, in place of any built-in one of that name. Call it before
// the command line or an experiment runs. It panics if the name was registered before.
func Register(m Method) {
	if (m.Prepare == nil) == (m.PrepareClocks == nil) {
		panic("method " + m.Name + " has no Prepare, or has PrepareClocks too")
	}
	methods.Register(m.kind(), &m)
}

// declares reports whether the option is the method's own. That then stands in place of any
// common one of its name, so that a user's method outlives our adding it.
func (m *Method) declares(name string) bool {
	return slices.ContainsFunc(m.Options, func(o Option) bool { return spec.Fold(o.Name) == spec.Fold(name) })
}

// kind lists the options in the order in which config.yaml and checkpoints hold them.
func (m *Method) kind() spec.Kind {
	var options []spec.Option
	if m.Step != "" {
		options = append(options, spec.Option{
			Name: "step", Doc: "step size, where L is the greatest L_i; by default " + m.Step,
			Type: spec.Step, Above: true, Words: []string{"tuned"},
		})
	}
	for _, o := range m.Options {
		options = append(options, o.spec())
	}
	mixing := m.consensusOptions()
	if m.PrepareClocks != nil {
		mixing = []spec.Option{exchangesOption}
	}
	for _, o := range append(mixing,
		spec.Option{Name: "batch", Doc: "rows drawn for each gradient; by default all of the node's", Type: spec.Integer, Min: 1, Tunable: true, Start: "1"},
		spec.Option{Name: "growth", Doc: "the factor by which the batch grows with each gradient", Min: 1, Max: 10, Tunable: true, Start: "1"},
		spec.Option{Name: "estimator", Doc: "how a batch gives a gradient: its plain mean (the default), or saga, whose noise dies away", Type: spec.Word, Words: []string{"plain", "saga"}},
		spec.Option{Name: "label", Doc: "the name in the trace, the metrics and the figures", Type: spec.Text},
	) {
		if !slices.ContainsFunc(options, func(own spec.Option) bool { return spec.Fold(own.Name) == spec.Fold(o.Name) }) {
			options = append(options, o)
		}
	}
	return spec.Kind{Name: m.Name, Doc: m.Doc + "\n" + m.Proven.words(), Options: options, NoRounds: m.PrepareClocks != nil}
}

func (s Setting) words() string {
	if s == 0 {
		return "no proof is claimed"
	}
	words := []string{"static"}
	for i, word := range []string{"changing", "directed", "asynchronous", "asymmetric weights"} {
		if s&(1<<i) != 0 {
			words = append(words, word)
		}
	}
	return "proven: " + strings.Join(words, ", ")
}
