package sweep

import (
	"cmp"
	"context"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// tuning stands among a sweep's Changed for step=tuned, which in format 1 went by the nodes' average.
const tuning = "step=tuned"

// outdated reports whether a finished run went by other rules than the sweep's later runs do.
func (s *Sweep) outdated(r *Result) bool { return len(s.changesFor(r)) > 0 }

// changesFor names what went by other rules in a run than in the sweep's own format.
func (s *Sweep) changesFor(r *Result) (changes []string) {
	if s.Format >= record.FormatOfInstants {
		changes = s.correctedInFormat3(r)
	}
	for _, o := range r.Outcomes {
		for _, change := range s.Changed {
			method, option, _ := cutKey(change)
			_, isDefault := o.Defaults[option]
			if r.Format == 1 && (method == o.Name() && isDefault || change == tuning && o.Summary.Tuned) {
				changes = append(changes, change)
			}
		}
	}
	return changes
}

const deadlineTiming = "deadline timing"

// correctedInFormat3 names what format 3 does otherwise than a run of an earlier format did.
func (s *Sweep) correctedInFormat3(r *Result) (changes []string) {
	if r.Format >= record.FormatOfInstants || r.Error != "" {
		return nil
	}
	timing, _, _ := strings.Cut(s.setting(r.Cell, "timing"), ":")
	if bare(timing) == "deadline" {
		changes = append(changes, deadlineTiming)
	}
	if r.Eps > 0 && s.setting(r.Cell, "until") != "" && s.setting(r.Cell, "every") == "" { // the rows decide where ε is met
		changes = append(changes, "the default --every")
	}
	for _, o := range r.Outcomes {
		steps, _ := Number(Options(o.Summary.Spec)["steps"])
		if o.Name() == "led" && steps > 5 && o.Defaults["step"] != "" {
			changes = append(changes, "led.step")
		}
	}
	return changes
}

// setting returns the value that a cell gives to a setting, or nothing.
func (s *Sweep) setting(cell int, key string) string {
	if i := s.axis(key); i >= 0 {
		return s.Axes[i].Values[s.Place(cell)[i]]
	}
	return strings.Join(s.Settings[key], "")
}

// Changes names the rules that differ for a set of outdated runs.
type Changes map[string]bool

func (c Changes) add(changes []string) {
	for _, change := range changes {
		c[change] = true
	}
}

func (c Changes) String() string { return strings.Join(slices.Sorted(maps.Keys(c)), ", ") }

// upgrade takes a sweep of an earlier format to this one, if it is to gain runs or has wrong times.
//
// For runs of format 1 it finds what has Changed. It keeps no list of methods for that: it starts each
// old run again, and compares the options that nobody gave.
func (w *Worker) upgrade(ctx context.Context, earlier *Sweep) error {
	s := w.Sweep
	s.Format, s.Changed = earlier.Format, earlier.Changed
	if s.Format == record.Format {
		return nil
	}
	if needed, err := s.needsUpgrade(ctx, w.Dir); err != nil || !needed {
		return err
	}
	s.Format = record.Format
	if earlier.Format > 1 {
		return nil
	}
	id, runs, runner := s.id(), s.schedule(), new(experiment.Runner) // whose work is in no metric
	for i, r := range runs {
		old, _, err := s.readResult(w.Dir, id, r)
		w.progress(comparing, i, len(runs))
		if err != nil {
			return err
		} else if old == nil || old.Format > 1 || old.Error != "" || s.outdated(old) {
			continue
		}
		changed, err := w.changedSince(ctx, runner, old)
		if err != nil {
			return s.inCell(r, err)
		}
		s.Changed = append(s.Changed, changed...)
	}
	slices.Sort(s.Changed)
	s.Changed = slices.Compact(s.Changed)
	// Another shard may have got here first, and replaced some of the old runs since.
	now, err := Read(w.Dir)
	if err == nil && now.Format > 1 {
		s.Changed = now.Changed
	}
	return err
}

func (w *Worker) changedSince(ctx context.Context, runner *experiment.Runner, old *Result) (changed []string, _ error) {
	if slices.ContainsFunc(old.Outcomes, func(o Outcome) bool { return o.Summary.Tuned }) {
		return []string{tuning}, nil
	}
	c, _, err := w.Sweep.Config(old.Run)
	if err != nil {
		return nil, err
	}
	c.MaxMemory = w.MaxMemory
	start, stop := context.WithCancel(ctx)
	defer stop()
	now, err := runner.Run(start, c, func(record.Row) { stop() }) // every option is settled by the first row
	if now == nil || ctx.Err() != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	for i, o := range old.Outcomes[:min(len(old.Outcomes), len(now.Runs))] {
		options := Options(now.Runs[i].Spec)
		for option, was := range o.Defaults {
			// The last digits depend on the processor.
			a, numeric := Number(was)
			if b, _ := Number(options[option]); was != options[option] && !(numeric && math.Abs(a-b) <= 1e-9*math.Abs(a)) {
				changed = append(changed, o.Name()+"."+option)
			}
		}
	}
	return changed, nil
}

// needsUpgrade reports whether the sweep in dir has runs of a later format than its own, is to gain
// some, or has runs under deadline timing.
func (s *Sweep) needsUpgrade(ctx context.Context, dir string) (bool, error) {
	id := s.id()
	for _, r := range s.schedule() {
		result, _, err := s.readResult(dir, id, r)
		if ctx.Err() != nil {
			return false, ctx.Err()
		}
		if err != nil || result == nil || result.Error != "" || result.Format > s.Format || slices.Contains(s.correctedInFormat3(result), deadlineTiming) {
			return true, err
		}
	}
	return false, nil
}

var specOption = regexp.MustCompile(`([^=,]+)=\s*("(?:[^"\\]|\\.)*"|[^,]*)`)

// Options returns those of a SPEC by name. It needs no method to be registered, so that any
// build can report on any sweep.
func Options(text string) map[string]string {
	options := map[string]string{}
	_, list := spec.Cut(text)
	for _, found := range specOption.FindAllStringSubmatch(list, -1) {
		options[NormalKey(found[1])] = strings.TrimSpace(found[2])
	}
	return options
}

// Name returns the method's own name, whatever its label.
func (o Outcome) Name() string {
	name, _, _ := strings.Cut(spec.Short(o.Summary.Spec), ":")
	return name
}

// defaults returns the options of a cell's method i that nobody gave, as its run resolved them.
func (s *Sweep) defaults(cell, i int, o Outcome) map[string]string {
	var given string
	if k := s.axis("algo"); k >= 0 {
		given = s.Axes[k].Values[s.Place(cell)[k]]
	} else if i < len(s.Settings["algo"]) {
		given = s.Settings["algo"][i]
	}
	options := Options(o.Summary.Spec)
	delete(options, "label")
	for option := range Options(given) {
		delete(options, option)
	}
	for _, a := range s.Axes {
		if owner, option, ok := cutKey(a.Key); ok && (owner == o.Method || bare(owner) == bare(o.Name())) {
			delete(options, option)
		}
	}
	return options
}

func bare(name string) string { return strings.ReplaceAll(NormalKey(name), "-", "") }
