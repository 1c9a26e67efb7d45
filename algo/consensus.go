package algo

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// A Consensus is a machine that brings one vector from each node close to their average.
// A method embeds one, calls Start in Begin and Result in End, and the rounds between
// run by themselves.
type Consensus interface {
	// Start begins a new consensus from a copy of v.
	Start(v []float64)
	Send(out *Outbox)
	Receive(in *Inbox)
	// Result ends the consensus. The slice is the caller's until the next Start.
	Result() []float64
	// ConsensusState is to be called from the method's State.
	ConsensusState(s State)
}

// StartStep is c.Start(v) for a v that holds the node's gradient as −h∇f_i. A consensus that has a
// method StartStep(v, h) is told h as well, as consensus=warm must be.
func StartStep(c Consensus, v []float64, h float64) {
	if warm, ok := c.(interface{ StartStep([]float64, float64) }); ok {
		warm.StartStep(v, h)
	} else {
		c.Start(v)
	}
}

// A Mixer is a kind of Consensus: what consensus= names.
type Mixer struct {
	Name string // one lower-case word
	Doc  string // one line for "sim list"
	// Needs says what its Send and Receive rely on.
	Needs Need
	// Options stand beside consensus= in the method's SPEC, and are read as the method's are.
	Options []Option
	// Prepare runs once, before the method's. It returns the function that makes each node's
	// machine for vectors of a given width, or an error that says why it cannot run here.
	Prepare func(s *Setup) (func(n Node, width int) Consensus, error)

	serves func(*Method) bool // nil for every method
	// proven marks those that the methods' papers use or allow. Any other makes a method a
	// variant of itself, with a label of its own and no proof.
	proven bool
}

var mixers = builtInMixers()

func builtInMixers() *spec.Table[*Mixer] {
	table := spec.NewTable[*Mixer]("consensus", "consensus= in --algo", "consensus")
	for _, m := range []Mixer{autoMixer, gossipMixer, fastMixer, ratioMixer, flowMixer, warmMixer, chocoMixer} {
		table.Add(m.kind(), &m)
	}
	return table
}

// RegisterConsensus adds a value of consensus= to every method that mixes, in place of any built-in
// one of that name. Call it before the command line or an experiment runs. It panics if the name
// was registered before.
func RegisterConsensus(m Mixer) {
	if m.Prepare == nil {
		panic("consensus " + m.Name + " has no Prepare")
	}
	mixers.Register(m.kind(), &m)
	methods.Renew((*Method).kind)
}

func (m *Mixer) kind() spec.Kind {
	kind := spec.Kind{Name: m.Name, Doc: m.Doc}
	for _, o := range m.Options {
		kind.Options = append(kind.Options, o.spec())
	}
	return kind
}

func (m *Method) multiRound() bool { return m.Consensus != "" && m.Consensus != "none" }

// consensusOptions returns consensus= and the options of its values. Those have no default here,
// so that a SPEC holds them only where they apply.
func (m *Method) consensusOptions() []spec.Option {
	if m.Consensus == "none" || m.PrepareClocks != nil || m.declares("consensus") {
		return nil
	}
	options := []spec.Option{{Name: "consensus", Doc: "how nodes average; see sim list consensus", Type: spec.Word, Default: m.Consensus}}
	for _, mixer := range mixers.All() {
		if mixer.serves != nil && !mixer.serves(m) {
			options[0].Barred = append(options[0].Barred, mixer.Name)
			continue
		}
		options[0].Words = append(options[0].Words, mixer.Name)
		if !mixer.proven {
			options[0].Labels = append(options[0].Labels, mixer.Name)
		}
		for _, o := range mixer.kind().Options {
			o.Default, o.Unlisted = "", true
			options = append(options, o)
		}
	}
	return options
}

func (s *Setup) chooseConsensus(m *Method) (err error) {
	if m.consensusOptions() == nil {
		return nil
	}
	s.Mixer = cmp.Or(s.Word("consensus"), "gossip")
	_, chosen, err := mixers.Parse(s.Mixer)
	if err != nil {
		return err
	}
	for _, mixer := range mixers.All() {
		for _, o := range mixer.Options {
			ours := slices.ContainsFunc(chosen.Options, func(own Option) bool { return own.Name == o.Name })
			switch {
			case m.declares(o.Name) && o.Name == forgetOption.Name: // users' methods had that word before flows did
				s.ownForget = true
			case ours && m.declares(o.Name):
				return fmt.Errorf("%s= is an option of its own and of consensus=%s, so the two cannot go together", o.Name, s.Mixer)
			case mixer == chosen && s.Word(o.Name) == "":
				s.options.Resolve(o.Name, o.Default)
			case !ours && !m.declares(o.Name) && s.options.Takes(o.Name) && s.Word(o.Name) != "":
				return fmt.Errorf("%s= is an option of consensus=%s", o.Name, strings.Join(mixersWith(o.Name), " or "))
			}
		}
	}
	s.need(chosen.Needs)
	if !chosen.proven {
		s.traits.Variant = chosen.Name
	}
	s.consensus, err = chosen.Prepare(s)
	return err
}

// mixersWith names the kinds of consensus that have an option.
func mixersWith(option string) (names []string) {
	for _, mixer := range mixers.All() {
		if slices.ContainsFunc(mixer.Options, func(o Option) bool { return o.Name == option }) {
			names = append(names, mixer.Name)
		}
	}
	return names
}
