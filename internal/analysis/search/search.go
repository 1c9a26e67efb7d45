// Package search sets a method's options by trials. Trials run on the run's own problem and
// network, with counters of their own that nobody reads.
//
// There are two kinds of search. Tuning is what the user asks for with OPTION=tuned, and it aims at
// the run's own target and budget, by the nodes' own error.
// A pilot is what a method asks for, to choose a default.
package search

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A Method is one method of one run, as a search sees it.
type Method struct {
	Given  *spec.Spec // its options as the user gave them
	Facts  *agreed.Facts
	Budget Budget // the run's own

	// Work is about how many numbers an iteration reads or sends, and Slowdown is the factor by which
	// some nodes fall behind the others.
	Work, Slowdown float64

	// Prepare fills in the defaults of options.
	Prepare func(options *spec.Spec) (agreed.Traits, error)
	// Run runs the method from its start. It calls watch at iteration 0, and then at the iteration
	// that watch last returned or at the end of the budget, until watch returns 0.
	Run func(ctx context.Context, options *spec.Spec, budget Budget, watch func(Reading) (next int)) error
	// Progress is told how many trials were made, of about how many at most.
	Progress func(pilot bool, done, total int64)

	trials int64
}

// A Budget is what one trial may spend, and what it aims at.
type Budget struct {
	Iterations int
	Until      time.Duration
	Eps        float64
	IsPilot    bool
}

// A Reading is a trial at one iteration.
type Reading struct {
	Iteration int
	Objective float64
	// Error is the nodes' own. Their average can reach the optimum at a step that keeps them apart.
	Error float64
	Time  float64 // virtual seconds
	Cost  float64 // that time where any passes, and otherwise the rounds
	Rows  int64   // of the data, read so far
}

// A Result is the options that the searches chose.
type Result struct {
	Options *spec.Spec // without the defaults that no search set
	Notes   []note.Note
	Tuned   bool
}

// Start returns the options from which the searches start, with all defaults filled in. It also
// reports whether there is any search to make, and notes the pilots that would cost too much.
func (m *Method) Start() (options *spec.Spec, pending bool, notes []note.Note, err error) {
	options, nonSteps := m.startingOptions()
	p, err := m.planSteps(options)
	if err != nil {
		return nil, false, nil, err
	}
	return p.prepared, len(nonSteps)+len(p.searches) > 0, p.notes, nil
}

// Do makes the searches.
//
// Options such as the step leave the cost of an iteration alone, and are searched last. Any other,
// such as the rounds, may change the best step, so the steps are searched anew for each of its values.
func (m *Method) Do(ctx context.Context) (Result, error) {
	options, nonSteps := m.startingOptions()
	passes := min(len(nonSteps), 2) // one option's best value may change with another's
	var notes []note.Note
	for range passes {
		notes = nil
		for _, option := range nonSteps {
			n, err := m.tuneNonStep(ctx, options, option)
			if err != nil {
				return Result{}, err
			}
			notes = append(notes, n)
		}
	}
	result, err := m.searchSteps(ctx, options)
	result.Notes = append(notes, result.Notes...)
	result.Tuned = result.Tuned || len(nonSteps) > 0
	if result.Tuned {
		result.Notes = append(result.Notes, note.New(note.UsedOptimum))
	}
	return result, err
}

// isStep reports whether an option is searched as a step is. Its method says so by listing the word.
func isStep(o spec.Option) bool {
	return slices.Contains(o.Words, spec.Tuned) && o.Type != spec.Integer
}

// startingOptions lists the options that are to be tuned and are not steps. It also returns all the
// given options, with each of those set to its default.
func (m *Method) startingOptions() (options *spec.Spec, nonSteps []spec.Option) {
	options = m.Given.Clone()
	for _, o := range spec.Options(options) {
		if options.Text(o.Name) == spec.Tuned && o.Type != spec.Text && o.Type != spec.Word && !isStep(o) {
			nonSteps = append(nonSteps, o)
			options.Resolve(o.Name, o.Default)
			if o.Default == "" {
				options.Resolve(o.Name, o.Start)
			}
		}
	}
	return options, nonSteps
}

// tuneNonStep sets an option that is no step to the value that reaches the target at the least cost.
func (m *Method) tuneNonStep(ctx context.Context, options *spec.Spec, option spec.Option) (note.Note, error) {
	p, err := m.planSteps(options)
	if err != nil {
		return note.Note{}, err
	}
	search := m.newOptionSearch(ctx, options, option, m.tuningBudget(), p.prepared.Float(option.Name))
	search.byCost = true
	search.options = func(value string) (*spec.Spec, error) {
		options.Resolve(option.Name, value)
		result, err := m.searchSteps(ctx, options)
		return result.Options, err
	}
	if option.Type == spec.Integer {
		search.searchWholeNumbers()
	} else {
		search.searchNumbers(tuningRefinements)
	}
	options.Resolve(option.Name, spec.Format(search.best.value))
	return m.noteOn(search), search.err
}

// searchSteps makes the pilots and tunes the steps, one option after another.
func (m *Method) searchSteps(ctx context.Context, given *spec.Spec) (Result, error) {
	p, err := m.planSteps(given)
	if err != nil {
		return Result{}, err
	}
	result := Result{Options: given.Clone()}
	for _, s := range p.searches {
		result.Options.Resolve(s.option.Name, spec.Format(s.start))
	}
	for _, s := range p.searches {
		search := m.newOptionSearch(ctx, result.Options, s.option, s.budget, s.start)
		search.stopAbove = s.most / pilotMargin
		search.options = func(value string) (*spec.Spec, error) {
			result.Options.Resolve(s.option.Name, value)
			return result.Options, nil
		}
		if s.budget.IsPilot {
			search.searchNumbers(1)
		} else {
			search.searchNumbers(tuningRefinements)
		}
		if search.err != nil {
			return Result{}, search.err
		}
		value := search.best.value
		if s.budget.IsPilot && search.found() {
			value = min(s.most, spec.Rounded(pilotMargin*value))
			result.Notes = append(result.Notes, note.New(note.Piloted, "option", s.option.Name))
		} else {
			result.Notes = append(result.Notes, m.noteOn(search))
		}
		result.Options.Resolve(s.option.Name, spec.Format(value))
		result.Tuned = result.Tuned || !s.budget.IsPilot
	}
	return result, nil
}

const longestTrial = 20000 // iterations

func (m *Method) tuningBudget() Budget {
	budget := m.Budget
	budget.Iterations = min(budget.Iterations, longestTrial)
	return budget
}

func (m *Method) noteOn(s *optionSearch) note.Note {
	name, value, trials := s.option.Name, spec.Format(s.best.value), strconv.Itoa(s.trials)
	switch {
	case !s.found():
		return note.New(note.SearchFailed, "option", name, "trials", trials)
	case name == "step":
		timesL := strconv.FormatFloat(s.best.value*m.Facts.LLocal, 'g', 3, 64)
		return note.New(note.TunedStep, "value", value, "times_L", timesL, "trials", trials)
	}
	return note.New(note.Tuned, "option", name, "value", value, "trials", trials)
}
