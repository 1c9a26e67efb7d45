package experiment

import (
	"cmp"
	"math"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/analysis/theorem"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// applyTheorem gives the theorem's figures for the run's --eps.
func (s *setup) applyTheorem() (theorem.Promise, error) {
	mixing, err := s.facts.Mixing()
	if err != nil {
		return theorem.Promise{}, err
	}
	if s.network.model.Lossy || s.config.Churn != "" {
		s.noteOnce(note.New(note.TheoremIdeal))
	}
	optimum := s.problem.everyone.optimum.X
	gradient := make([]float64, len(optimum))
	var spread float64
	for _, local := range s.problem.locals {
		local.Gradient(gradient, optimum)
		spread += vec.Dot(gradient, gradient)
	}
	return theorem.Apply(&s.facts, mixing, vec.Dot(optimum, optimum), math.Sqrt(spread), s.config.Eps), nil
}

// followTheorem takes the method's rounds and iterations from the theorem.
func (m *method) followTheorem(s *setup) error {
	if s.config.Eps == 0 {
		return usage.Errorf("rounds=theory needs --eps, the gap that the theorem is to promise")
	}
	if obstacle := theorem.Obstacle(&s.facts); obstacle != "" {
		return usage.Errorf("rounds=theory: %s", obstacle)
	}
	promise, err := s.applyTheorem()
	if err != nil {
		return err
	}
	if !(promise.Rounds <= 1e9 && promise.Iterations <= 1e12) {
		remedy := "a larger --eps or --l2"
		if s.facts.Rowless {
			remedy = "a larger --eps"
		}
		return usage.Errorf("rounds=theory: the theorem asks for %.3g iterations of %.3g rounds, which could never finish: give %s", promise.Iterations, promise.Rounds, remedy)
	}
	if mixing := s.network.mixing.Load(); !mixing.Exact {
		s.noteOnce(note.New(note.LambdaEstimated, "method", mixing.Method))
	}
	if m.Given.Text("batch") != "" {
		m.Notes = append(m.Notes, note.New(note.TheoremBatches))
	}
	m.promise = &promise
	m.iters = cmp.Or(s.config.Iters, int(promise.Iterations))
	return nil
}

// certify gives the outcome its certificate, or else returns a note that says why it has none.
func certify(promise *theorem.Promise, o *Outcome) []note.Note {
	iterations := int(promise.Iterations)
	switch {
	case finite(o.Gap+o.Consensus) == nil:
		return []note.Note{note.New(note.Overflowed)}
	case o.Iterations < iterations && o.Status != record.Diverged:
		return []note.Note{note.New(note.NoCertificate, "iterations", strconv.Itoa(iterations))}
	}
	o.Certificate = promise.Certificate(o.Gap, o.Consensus)
	return nil
}
