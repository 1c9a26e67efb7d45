package experiment

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/theorem"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Plan is what the theory says of a problem on a network, as "sim plan --json" prints it.
// A figure that does not exist is nil.
type Plan struct {
	record.Problem          // the keys of summary.json's "problem"
	KappaGlobal    *float64 `json:"kappa_global"`
	KappaLocal     *float64 `json:"kappa_local"`

	Network      string  `json:"network"`
	Tau          int     `json:"tau"`
	Lambda       float64 `json:"lambda"`
	LambdaExact  bool    `json:"lambda_exact"`  // false for an estimate
	LambdaMethod string  `json:"lambda_method"` // how it was found
	Chi          float64 `json:"chi"`           // τ/λ

	Eps         float64  `json:"eps"`
	Delta       *float64 `json:"delta"`      // δ′, the bound on the consensus error
	Rounds      *float64 `json:"rounds"`     // T
	Iterations  *float64 `json:"iterations"` // N
	TotalRounds *float64 `json:"total_rounds"`

	Notes []string `json:"notes,omitempty"`
}

// Plan works out the constants of c, and the theorem's figures for c.Eps, by default 1e-6.
func (r *Runner) Plan(ctx context.Context, c Config) (*Plan, error) {
	c.Eps = cmp.Or(c.Eps, 1e-6)
	s, err := r.load(ctx, c)
	if err != nil {
		return nil, err
	}
	mixing, err := s.facts.Mixing()
	if err != nil {
		return nil, err
	}
	p := &Plan{
		Problem:     s.problem.constants,
		KappaGlobal: finite(s.facts.LGlobal / s.facts.MuGlobal), KappaLocal: finite(s.facts.LLocal / s.facts.MuLocal),
		Network: s.network.graphs.Description, Tau: mixing.Tau, Lambda: mixing.Lambda, LambdaExact: mixing.Exact,
		LambdaMethod: mixing.Method, Chi: float64(mixing.Tau) / mixing.Lambda, Eps: c.Eps,
	}
	if obstacle := theorem.Obstacle(&s.facts); obstacle != "" {
		s.notes = append(s.notes, note.FromTexts(note.Text, obstacle)...)
	} else {
		promise, err := s.applyTheorem()
		if err != nil {
			return nil, err
		}
		p.Delta, p.Rounds, p.Iterations = finite(promise.Delta), finite(promise.Rounds), finite(promise.Iterations)
		p.TotalRounds = finite(promise.Rounds * promise.Iterations)
	}
	// The headline's notes warn of a run's times, and a plan has none.
	notes := slices.DeleteFunc(s.notes, func(n note.Note) bool { return note.InHeadline(n.Kind) })
	p.Notes = note.Texts(notes)
	return p, nil
}

func finite(v float64) *float64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return nil
	}
	return &v
}
