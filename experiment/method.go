package experiment

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/analysis/advice"
	"github.com/gossiplab/gossiplab/internal/analysis/theorem"
	"github.com/gossiplab/gossiplab/internal/script"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A method is one --algo of a setup.
type method struct {
	advice.Method // its label, options, traits and notes

	build     func(algo.Node) algo.Machine
	iters     int              // its budget
	memory    float64          // that its nodes need, in GiB
	promise   *theorem.Promise // with rounds=theory
	searching bool             // a search has yet to set some of its options
	tuned     bool             // an option was found by tuning
}

func parseMethods(texts []string) ([]*method, error) {
	specs, labels, err := spec.Labelled(texts, script.Parse)
	if err != nil {
		return nil, err
	}
	methods := make([]*method, len(texts))
	for i, given := range specs {
		label := labels[i]
		if !utf8.ValidString(label) || strings.ContainsFunc(label, unicode.IsControl) {
			return nil, usage.Errorf("the label %q is not one line of UTF-8 text", label)
		}
		if slices.Contains(labels[:i], label) {
			return nil, usage.Errorf("two methods would both be called %q: give one of them another label=", label)
		}
		if label != spec.Title(given) { // so that config.yaml, where SPECs are in full, gives the same label
			given.Resolve("label", label)
		}
		if spec.ScriptOf(given) != nil { // so that the run can be resumed from any folder
			if given.Name, err = filepath.Abs(given.Name); err != nil {
				return nil, err
			}
		}
		methods[i] = &method{Method: advice.Method{Label: label, Given: given}}
	}
	return methods, nil
}

// spec is the method as config.yaml and the summary have it. Until its searches are made, that is as
// the user gave it.
func (m *method) spec() string {
	if m.searching {
		return m.Given.String()
	}
	return m.Options.String()
}

func (m *method) wantsTheory() bool {
	return m.Given.Takes("rounds") && m.Given.Text("rounds") == "theory"
}

// settle works out the method's parameters and budget, and refuses what cannot run.
func (m *method) settle(s *setup) error {
	c, model := &s.config, s.network.model
	if s.facts.Rowless && m.Given.Text("batch") != "" {
		return usage.Errorf("%s: batch= draws rows, and --data %s has none: leave it out", m.Label, s.problem.data.Name)
	}
	if !m.hasRounds() {
		if err := m.checkClocks(s); err != nil {
			return err
		}
	}
	m.iters = mostIterations(c)
	if m.wantsTheory() {
		if err := m.followTheorem(s); err != nil {
			return err
		}
	}
	options, searching, notes, err := newSearcher(s, m).Start()
	if err != nil {
		return err
	}
	m.searching = searching
	m.Notes = append(m.Notes, notes...)
	if err := m.prepare(options, s.facts); err != nil {
		return err
	}
	if m.promise != nil && m.Traits.Variant != "" {
		return usage.Errorf("%s: the theorem does not cover consensus=%s, so it cannot go with rounds=theory: give a number of rounds", m.Label, m.Traits.Variant)
	}
	if m.Traits.Ratio && !model.WaitsForRound() {
		return usage.Errorf("%s: consensus=ratio needs all nodes in the same consensus, so it cannot go with --timing %s: use consensus=flow", m.Label, c.Timing)
	}
	if err := m.checkEvents(s); err != nil {
		return err
	}
	if m.hasRounds() {
		m.noteWhatIsUnproven(s.network)
	} else {
		m.noteClocks(s.network)
	}
	m.Notes = append(m.Notes, note.FromTexts(note.Text, m.Traits.Warning)...)
	return m.settleMemory(s)
}

// prepare gives the method these options, and fills in their defaults.
func (m *method) prepare(options *spec.Spec, facts agreed.Facts) (err error) {
	defer catch(&err, m.Label)
	m.Options = options
	if m.promise != nil { // the machine needs the number, but config.yaml must keep the word
		options.Resolve("rounds", spec.Format(m.promise.Rounds))
		defer options.Resolve("rounds", "theory")
	}
	m.build, m.Traits, err = algo.Prepare(options, facts)
	return err
}

// catch turns a panic in code that users may have written into an error.
func catch(err *error, label string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s panicked: %v", label, cause)
	}
}

// modelFor returns the run's model as this method meets it.
func (m *method) modelFor(run *wire.Model) *wire.Model {
	if clocks := m.Traits.Clocks; clocks != nil {
		return run.WithClocks(clocks.Rate, clocks.Width)
	}
	model := *run
	if m.Traits.OwnRule && model.Missing != wire.Retry {
		model.Missing = wire.Self
	}
	return &model
}

// noteWhatIsUnproven names the run's conditions that the method's proof does not cover.
func (m *method) noteWhatIsUnproven(network *networkSetup) {
	if m.Traits.Variant != "" {
		m.Notes = append(m.Notes, note.New(note.Variant, "consensus", m.Traits.Variant))
		return
	}
	// Skipping a link at both ends is the same as a change of graph.
	lossy := network.model.Lossy
	skips := lossy && m.modelFor(network.model).Missing == wire.Symmetric
	n := note.New(note.Unproven)
	if (!network.graphs.Static || skips) && !m.Traits.Changing {
		n.Causes = append(n.Causes, note.ChangingGraph)
	}
	if network.graphs.Directed && !m.Traits.Directed {
		n.Causes = append(n.Causes, note.OneWayLinks)
	}
	if lossy && !skips && !m.Traits.Asynchronous {
		n.Causes = append(n.Causes, note.Asynchrony)
	}
	if n.Causes != nil {
		m.Notes = append(m.Notes, n)
	}
}
