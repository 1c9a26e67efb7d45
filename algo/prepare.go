package algo

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// Parse reads a method's SPEC. It serves package experiment.
func Parse(text string) (*spec.Spec, error) {
	s, m, err := methods.Parse(text)
	if err != nil {
		return nil, err
	}
	return m.checked(s)
}

// ParseScript reads the options of a method that was made from a script, and is not registered. It
// serves package experiment.
func ParseScript(m *Method, source []byte, options string) (*spec.Spec, error) {
	kind := m.kind()
	kind.Script = &spec.Script{Source: source, Method: m}
	s, err := kind.Parse(options)
	if err != nil {
		return nil, err
	}
	return m.checked(s)
}

// methodOf returns the method that a SPEC names.
func methodOf(options *spec.Spec) (*Method, error) {
	if script := spec.ScriptOf(options); script != nil {
		return script.Method.(*Method), nil
	}
	_, m, err := methods.Parse(options.String())
	return m, err
}

// checked refuses options that cannot go together.
func (m *Method) checked(s *spec.Spec) (*spec.Spec, error) {
	switch {
	case s.Text("batch") != "":
	case s.Text("growth") != "":
		return nil, usage.Errorf("%s: growth= needs batch=, the size that the batch starts from", s.Name)
	case m.bySAGA(s):
		return nil, usage.Errorf("%s: estimator=saga needs batch=, the rows drawn for each gradient", s.Name)
	}
	return s, nil
}

func (m *Method) bySAGA(options *spec.Spec) bool {
	return !m.declares("estimator") && options.Text("estimator") == "saga"
}

// Prepare settles a method for one problem and network, and resolves the defaults in
// options. For a method with no rounds, the traits hold the function that makes its machines. It serves package experiment.
func Prepare(options *spec.Spec, facts agreed.Facts) (func(Node) Machine, agreed.Traits, error) {
	m, err := methodOf(options)
	if err != nil {
		return nil, agreed.Traits{}, err
	}
	s := newSetup(options, facts)
	s.traits = agreed.Traits{Changing: m.Proven&Changing != 0, Directed: m.Proven&Directed != 0, Asynchronous: m.Proven&Asynchronous != 0}
	s.traits.SAGA = m.bySAGA(options)
	s.traits.PilotDown = s.traits.SAGA // a step must then suit single rows, and not only their mean
	s.need(m.Needs)
	var build func(Node) Machine
	if m.PrepareClocks != nil {
		err = s.prepareClocks(m)
	} else {
		build, err = s.prepareRounds(m)
	}
	if s.failure != nil {
		return nil, s.traits, s.failure
	}
	if err != nil {
		return nil, s.traits, usage.Errorf("%s: %w", m.Name, err)
	}
	return build, s.traits, nil
}

// prepareRounds is the part of Prepare for a method with rounds.
func (s *Setup) prepareRounds(m *Method) (func(Node) Machine, error) {
	if err := s.chooseConsensus(m); err != nil {
		return nil, err
	}
	if err := s.refusal(m); err != nil {
		return nil, err
	}
	build, err := m.Prepare(s)
	if err != nil || s.failure != nil {
		return nil, err
	}
	if m.Consensus == "" && s.Mixer != "gossip" && !s.mixes(build) {
		return nil, errors.New("it exchanges messages by a rule of its own, so it cannot take consensus=")
	}
	s.traits.Inexact, s.traits.Cure = m.Inexact && s.Mixer != "warm", s.cure(m, build)
	s.traits.UnevenRounds = s.traits.UnevenRounds || m.UnevenRounds
	s.traits.Rounds = &agreed.Rounds{
		Width:          func() int { return s.width(build) },
		FirstIteration: func() (rounds, gradients int) { return firstIteration(build) },
	}
	return build, nil
}

func firstIteration(build func(Node) Machine) (rounds, gradients int) {
	n := nodeWithoutData()
	n.Gradient = func(_, _ []float64) { gradients++ }
	rounds = build(n).Begin(1)
	return rounds, gradients
}

// cure names the consensus with which the method was measured to be exact under any timing.
func (s *Setup) cure(m *Method, build func(Node) Machine) string {
	switch {
	case s.Directed || s.Asymmetric || s.traits.Column || m.consensusOptions() == nil || s.traits.Variant != "" && s.Mixer != "flow":
		return ""
	case m.Warm:
		return "warm"
	case m.multiRound() || m.declares("rounds") || m.Inexact || s.Mixer == "flow" || !s.facts.Lossy || !s.mixes(build):
		return ""
	}
	return "flow"
}

func (s *Setup) need(n Need) {
	t := &s.traits
	t.Column, t.OwnRule, t.PerPeer = t.Column || n&ColumnWeights != 0, t.OwnRule || n&OwnRule != 0, t.PerPeer || n&PerPeer != 0
}

// refusal says why the method has no meaning on this problem and network, if it has none.
func (s *Setup) refusal(m *Method) error {
	switch {
	case s.facts.Saddle && !m.Saddle:
		return errors.New("it minimizes, and this problem is a saddle point or an operator: use --algo extragradient")
	case s.L1 > 0 && !m.Proximal:
		return errors.New("it has no proximal step, so it cannot take --l1: use --algo daccgd")
	case s.Directed && m.multiRound() && !s.traits.Ratio && s.traits.Variant == "":
		return fmt.Errorf("plain mixing does not find the average over one-way links: with --directed use %s:consensus=ratio", m.Name)
	case s.Directed && !s.traits.Directed && !s.traits.Ratio:
		return errors.New("it needs two-way links: with --directed use push-diging, asy-sonata or daccgd:consensus=ratio")
	case s.facts.Weighted && s.traits.Column:
		return errors.New("it makes column-stochastic weights of its own, so it cannot take --weights")
	case s.Asymmetric && m.Proven&Asymmetric == 0:
		return errors.New("it needs symmetric weights, and those in the file are not: use daccgd, diging or dgd, or other --weights")
	}
	return nil
}

// mixes reports whether the method's machines hold a Consensus.
func (s *Setup) mixes(build func(Node) Machine) bool { return s.width(build) > 0 }

// width is that of the widest Consensus in the method's machines. It finds out by making one that never runs.
func (s *Setup) width(build func(Node) Machine) (widest int) {
	chosen := s.consensus
	defer func() { s.consensus = chosen }()
	s.consensus = func(n Node, width int) Consensus {
		widest = max(widest, width)
		return chosen(n, width)
	}
	build(nodeWithoutData())
	return widest
}

// nodeWithoutData is for a machine that is made only to be asked about its method.
func nodeWithoutData() Node {
	return Node{
		Rows: 1, Gradient: func(_, _ []float64) {}, RowGradients: func([][]float64, []float64, []int32) {},
		Value: func([]float64) float64 { return 0 }, Mixed: func(_, _ []float64) {}, Rand: rand.New(new(rand.PCG)),
	}
}
