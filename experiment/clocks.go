package experiment

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/wire"
)

func (m *method) hasRounds() bool { return !spec.NoRounds(m.Given) }

// defaultCompute gives the methods with no rounds their gradient clock.
func defaultCompute(c *Config, methods []*method) (err error) {
	if c.Compute != "" {
		return nil
	}
	var given []*spec.Spec
	for _, m := range methods {
		given = append(given, m.Given)
	}
	c.Compute, err = wire.DefaultCompute(given)
	return err
}

// notesOnUnequalTimes warns if both kinds of method are compared after the same number of iterations.
func (s *setup) notesOnUnequalTimes() []note.Note {
	otherKind := func(m *method) bool { return m.hasRounds() != s.methods[0].hasRounds() }
	if s.config.Until > 0 || s.config.Eps > 0 || !slices.ContainsFunc(s.methods, otherKind) {
		return nil
	}
	return []note.Note{note.New(note.UnequalTimes)}
}

// checkClocks refuses settings that have no meaning for a method with no rounds.
func (m *method) checkClocks(s *setup) error {
	model := s.network.model
	if !model.HasMeanCompute() {
		return usage.Errorf("%s: its unit of time is the mean of --compute %s, which must be above 0 and finite: give another, such as %s", m.Label, s.config.Compute, wire.PoissonCompute)
	}
	if k := slices.IndexFunc(model.Events.All(), func(e wire.Event) bool { return e.InRounds }); k >= 0 {
		return usage.Errorf("%s has no rounds, so --event %s must be in time: give at= and for= a unit, such as at=500ms", m.Label, model.Events.List[k].Spec)
	}
	return nil
}

// noteClocks says what a method with no rounds takes as an ideal, and what its proof does not cover.
func (m *method) noteClocks(network *networkSetup) {
	model, links := network.model, m.Traits.Clocks.Connectivity
	m.Notes = append(m.Notes, note.New(note.NoRounds))
	if !links.Exact {
		m.Notes = append(m.Notes, note.New(note.ResistanceBounded))
	}
	n := note.New(note.Unproven)
	if !network.graphs.Static && !m.Traits.Changing {
		n.Causes = append(n.Causes, note.ChangingGraph)
	} else if links.Window > 1 || network.graphs.Churn != "" {
		n.Causes = append(n.Causes, note.GraphsApart)
	}
	if model.IdealExchanges() {
		m.Notes = append(m.Notes, note.New(note.IdealExchanges))
	}
	if model.IdealExchanges() && !m.Traits.Asynchronous {
		n.Causes = append(n.Causes, note.Asynchrony)
	}
	if !model.PoissonGradients() {
		n.Causes = append(n.Causes, note.NotPoisson)
	}
	if n.Causes != nil {
		m.Notes = append(m.Notes, n)
	}
}
