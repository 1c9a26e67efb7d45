package algo

import (
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A Method is what --algo names.
type Method struct {
	Name string // one lower-case word
	Doc  string // one line for "sim list"

	// Proven says where convergence is proven, beyond a static undirected graph. Elsewhere
	// a run gets a note; --directed is refused.
	Proven Setting
	// Proximal says that the method handles Setup.L1. Otherwise --l1 is refused.
	Proximal bool

	// Step gives the method the option step=, and step=tuned with it. The text describes
	// the default.
	Step string
	// Consensus gives the method the option consensus=, with this default: "gossip",
	// "fastmix", "ratio", or "auto" for FastMix on a static graph and gossip on any other.
	Consensus string
	// Options are the method's other options. Every method has label, batch and growth.
	Options []Option

	// Prepare runs once. It settles the method's parameters and returns the function that
	// makes each node's machine, or an error that says why the method cannot run here.
	Prepare func(s *Setup) (func(Node) Machine, error)
}

// A Setting is a set of conditions under which a method may be run.
type Setting int

const (
	Changing     Setting = 1 << iota // the graph differs from round to round
	Directed                         // links are one-way, with column-stochastic weights
	Asynchronous                     // messages are lost, late or old
)

// An Option is a numeric option of a method.
type Option struct {
	Name, Doc string
	Default   string  // as a user would type it; empty if Prepare works it out
	Min, Max  float64 // the allowed range; Max 0 means no upper bound
	Whole     bool    // only whole numbers

	above bool
	words []string
}

var methods = spec.NewTable[*Method]("methods", "--algo", "method")

func init() {
	for _, m := range []Method{
		daccgdMethod, extraMethod, digingMethod, mudagMethod, apmcMethod, dgdMethod,
		nidsMethod, accGTMethod, adomMethod, opapcMethod, pushDIGingMethod, asySonataMethod,
	} {
		methods.Add(m.kind(), &m)
	}
}

// Register adds a method to --algo, in place of any built-in one of that name. Call it before
// the command line or an experiment runs. It panics if the name was registered before.
func Register(m Method) {
	if m.Prepare == nil {
		panic("method " + m.Name + " has no Prepare")
	}
	methods.Register(m.kind(), &m)
}

func (m *Method) kind() spec.Kind {
	var options []spec.Option
	if m.Step != "" {
		options = append(options, spec.Option{
			Name: "step", Doc: "step size, where L is the greatest L_i; by default " + m.Step,
			Type: spec.Step, Above: true, Words: []string{"tuned"},
		})
	}
	for _, o := range m.Options {
		option := spec.Option{Name: o.Name, Doc: o.Doc, Default: o.Default, Min: o.Min, Max: o.Max, Above: o.above, Words: o.words}
		if o.Whole {
			option.Type = spec.Integer
		}
		options = append(options, option)
	}
	if m.Consensus != "" {
		options = append(options, spec.Option{
			Name: "consensus", Doc: "how nodes average; auto is fastmix on a static graph, else gossip",
			Type: spec.Word, Words: []string{"auto", "gossip", "fastmix", "ratio"}, Default: m.Consensus,
		})
	}
	options = append(options,
		spec.Option{Name: "batch", Doc: "rows drawn for each gradient; by default all of the node's", Type: spec.Integer, Min: 1},
		spec.Option{Name: "growth", Doc: "the factor by which the batch grows with each gradient", Min: 1, Max: 10},
		spec.Option{Name: "label", Doc: "the name in the trace, the metrics and the figures", Type: spec.Text},
	)
	return spec.Kind{Name: m.Name, Doc: m.Doc + "\nproven: " + m.Proven.words(), Options: options}
}

func (s Setting) words() string {
	words := []string{"static"}
	for i, word := range []string{"changing", "directed", "asynchronous"} {
		if s&(1<<i) != 0 {
			words = append(words, word)
		}
	}
	return strings.Join(words, ", ")
}

// Parse reads a method's SPEC. It serves package experiment.
func Parse(text string) (*spec.Spec, error) {
	s, _, err := methods.Parse(text)
	if err == nil && s.Text("growth") != "" && s.Text("batch") == "" {
		return nil, usage.Errorf("%s: growth= needs batch=, the size that the batch starts from", s.Name)
	}
	return s, err
}

// Prepare settles a method for one problem and network, and resolves the defaults in
// options. It serves package experiment.
func Prepare(options *spec.Spec, facts agreed.Facts) (func(Node) Machine, agreed.Traits, error) {
	_, m, err := methods.Parse(options.String())
	if err != nil {
		return nil, agreed.Traits{}, err
	}
	s := newSetup(options, facts)
	s.traits.Changing = m.Proven&Changing != 0
	s.traits.Directed = m.Proven&Directed != 0
	s.traits.Asynchronous = m.Proven&Asynchronous != 0
	if m.Consensus != "" {
		err = s.chooseConsensus()
	}
	switch {
	case err != nil:
	case s.L1 > 0 && !m.Proximal:
		err = usage.Errorf("it has no proximal step, so it cannot take --l1: use --algo daccgd")
	case s.Directed && m.Consensus != "" && !s.traits.Ratio:
		err = usage.Errorf("plain mixing does not find the average over one-way links: with --directed use %s:consensus=ratio", m.Name)
	case s.Directed && !s.traits.Directed && !s.traits.Ratio:
		err = usage.Errorf("it needs two-way links: with --directed use push-diging, asy-sonata or daccgd:consensus=ratio")
	}
	var build func(Node) Machine
	if err == nil {
		build, err = m.Prepare(s)
	}
	if s.failure != nil {
		return nil, s.traits, s.failure
	}
	if err != nil {
		return nil, s.traits, usage.Errorf("%s: %w", m.Name, err)
	}
	return build, s.traits, nil
}
