package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/advice"
	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

// conclude returns the method's outcome, with its verdict and its notes.
func (d *driver) conclude(ctx context.Context) Outcome {
	o, m := d.outcome, d.method
	o.Method = m.Label
	o.Spec = m.spec()
	o.Tuned = m.tuned
	if !m.searching { // an interrupted search has chosen no step
		o.Step = m.Traits.Step
	}
	o.Status = cmp.Or(d.stopReason(), record.Interrupted)
	if o.Iterations > d.curve.Last().Iteration {
		d.curve.Add(record.LastRow(o))
	} else if d.curve.Rows() > 0 {
		d.curve.SetNodeGap(o.NodeGap)
	}
	o.Events = d.curve.Impacts()
	finding := d.curve.Judge(record.ProblemAtEnd(d.setup.problem.constants, &o))
	o.Verdict = finding.Verdict
	if o.Status == record.Budget && o.Verdict == record.VerdictDiverged {
		o.Status = record.Diverged
	}
	o.NoteFacts = slices.Clone(m.Notes)
	if o.Status != record.Interrupted {
		o.NoteFacts = append(o.NoteFacts, d.closingNotes(ctx, &o, finding)...)
	}
	o.Notes = note.Texts(o.NoteFacts)
	return o
}

// closingNotes returns what there is to say of a method that ran to its end.
func (d *driver) closingNotes(ctx context.Context, o *Outcome, finding judge.Finding) (notes []note.Note) {
	s, m := d.setup, d.method
	model := s.network.model
	if !m.hasRounds() {
		model = m.modelFor(model)
	}
	if m.promise != nil {
		notes = certify(m.promise, o)
	}
	if o.Status != record.Diverged {
		notes = append(notes, d.notesOnEvents(o)...)
	}
	// In lockstep a row has each node after the same iteration, and bears the slowest one's clock.
	if share := d.spread.meanClock / o.Time; model.Lockstep() && share < 0.9 {
		notes = append(notes, note.New(note.ClocksApart, "share", fmt.Sprintf("%.0f%%", 100*share)))
	}
	c := advice.Case{
		Method: m.Method, Outcome: o, Finding: finding,
		Facts: &s.facts, Model: model, Measure: s.measure, Rows: s.problem.constants.Rows,
		Churn: s.config.Churn, Theory: m.promise != nil, Until: s.config.Until, Eps: s.config.Eps,
		Links: s.network.graphs.Links, RoundsBehind: d.spread.mostRounds - d.spread.fewestRounds,
	}
	if c.Model.Lossy && !s.facts.Lossy {
		c.Traits, _ = m.traitsUnderLoss(s) // checkEvents has refused a method for which this fails
	}
	if m.iters != unlimited {
		c.Iters = m.iters
	}
	for _, other := range s.methods {
		if other != m {
			c.Others = append(c.Others, other.Method)
		}
	}
	_, c.MembersApart = note.Find(s.notes, note.MembersApart)
	if n, found := advice.Explain(c); found {
		notes = append(notes, n)
	}
	try := func(model *wire.Model, iterations int) (trial Outcome, _ error) {
		observer, err := newObserver(s, m, model)
		if err != nil {
			return trial, err
		}
		err = observer.whileRunning(ctx, func(ctx context.Context) error {
			err := observer.scheduler.Advance(ctx, iterations)
			if err == nil {
				trial, err = observer.observe(iterations)
			}
			return err
		})
		return trial, err
	}
	if n, found := advice.Wait(model, o, try); found {
		notes = append(notes, n)
	}
	return notes
}
