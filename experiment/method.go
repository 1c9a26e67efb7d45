package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A method is one --algo of a setup.
type method struct {
	label    string
	options  *spec.Spec
	tuned    bool     // an option was found by tuning
	searches []search // still to be made
	promise  *promise // with rounds=theory
	iters    int
	build    func(algo.Node) algo.Machine
	traits   agreed.Traits
	notes    []string
}

func (m *method) clone() *method {
	c := *m
	c.options = m.options.Clone()
	c.notes = slices.Clone(m.notes)
	return &c
}

func (m *method) wantsTheory() bool {
	return m.options.Takes("rounds") && m.options.Text("rounds") == "theory"
}

func parseMethods(texts []string) ([]*method, error) {
	specs, labels, err := spec.Labelled(texts, algo.Parse)
	if err != nil {
		return nil, err
	}
	methods := make([]*method, len(texts))
	for i, options := range specs {
		m := &method{options: options, label: labels[i]}
		if !utf8.ValidString(m.label) || strings.ContainsFunc(m.label, unicode.IsControl) {
			return nil, usage.Errorf("the label %q is not one line of UTF-8 text", m.label)
		}
		if slices.Contains(labels[:i], m.label) {
			return nil, usage.Errorf("two methods would both be called %q: give one of them another label=", m.label)
		}
		if m.label != spec.Title(options) { // so that config.yaml, where SPECs are in full, gives the same label
			options.Resolve("label", m.label)
		}
		methods[i] = m
	}
	return methods, nil
}

// settle works out the method's parameters and budget, and refuses what cannot run.
func (s *setup) settle(m *method) error {
	if s.data.Rows() == 0 && m.options.Text("batch") != "" {
		return usage.Errorf("%s: batch= draws rows, and --data %s has none: leave it out", m.label, s.data.Name)
	}
	m.iters = s.iterations()
	if m.wantsTheory() {
		promise, err := s.promiseToRun()
		if err != nil {
			return err
		}
		m.promise, m.iters = &promise, cmp.Or(s.config.Iters, int(promise.Iterations))
		if m.options.Text("batch") != "" {
			m.notes = append(m.notes, "the theorem is for exact gradients, so with batch= its bounds need not hold")
		}
		m.options.Resolve("rounds", spec.Format(promise.Rounds))
		defer m.options.Resolve("rounds", "theory")
	}
	if err := s.planSearches(m); err != nil {
		return err
	}
	if m.promise != nil && m.traits.Variant != "" {
		return usage.Errorf("%s: the theorem does not cover consensus=%s, so it cannot go with rounds=theory: give a number of rounds", m.label, m.traits.Variant)
	}
	if m.traits.Ratio && !s.model.Lockstep() {
		return usage.Errorf("%s: consensus=ratio needs all nodes in the same consensus, so it cannot go with --timing %s: use consensus=flow", m.label, s.config.Timing)
	}
	for _, note := range []string{s.unproven(m), m.traits.Warning} {
		if note != "" {
			m.notes = append(m.notes, note)
		}
	}
	return s.checkMemory(m.traits)
}

func (s *setup) build(m *method) (err error) {
	defer catch(&err, m.label)
	m.build, m.traits, err = algo.Prepare(m.options, s.facts)
	return err
}

// catch turns a panic in code that users may have written into an error.
func catch(err *error, label string) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s panicked: %v", label, cause)
	}
}

// modelFor is the setup's model as the method meets it.
func (s *setup) modelFor(m *method) *wire.Model {
	model := *s.model
	if m.traits.OwnRule && model.Missing != wire.Retry {
		model.Missing = wire.Self
	}
	return &model
}

// unproven says which of the run's conditions the method's proof does not cover.
func (s *setup) unproven(m *method) string {
	if m.traits.Variant != "" {
		return fmt.Sprintf("consensus=%s makes this a variant of its paper's method: measured, not proven", m.traits.Variant)
	}
	// Skipping a link at both ends is the same as a change of graph.
	skips := s.model.Lossy && s.modelFor(m).Missing == wire.Symmetric
	var outside []string
	if (!s.network.Static || skips) && !m.traits.Changing {
		outside = append(outside, "a graph that changes")
	}
	if s.network.Directed && !m.traits.Directed {
		outside = append(outside, "one-way links")
	}
	if s.model.Lossy && !skips && !m.traits.Asynchronous {
		outside = append(outside, "lost, late or old messages")
	}
	if len(outside) == 0 {
		return ""
	}
	return "not proven for " + strings.Join(outside, " or for ") + ", so it may stall or diverge"
}
