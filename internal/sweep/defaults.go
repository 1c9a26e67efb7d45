package sweep

import (
	"cmp"
	"context"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// tuning stands among a sweep's Changed for step=tuned, which in format 1 went by the nodes' average.
const tuning = "step=tuned"

// outdated reports whether this build would choose some option of the run by another rule.
func (s *Sweep) outdated(r *Result) bool {
	return r.Format == 1 && slices.ContainsFunc(r.Outcomes, func(o Outcome) bool {
		for option := range o.Defaults {
			if slices.Contains(s.Changed, o.Name()+"."+option) {
				return true
			}
		}
		return o.Summary.Tuned && slices.Contains(s.Changed, tuning)
	})
}

// Changes names what this build chooses otherwise than the one that began the sweep.
func (s *Sweep) Changes() string { return strings.Join(s.Changed, ", ") }

// upgrade finds what has Changed, if a sweep of format 1 is to gain runs. It keeps no list of
// methods: it starts each old run again, and compares the options that nobody gave.
func (w *Worker) upgrade(ctx context.Context, earlier *Sweep) error {
	s := w.Sweep
	s.Format, s.Changed = earlier.Format, earlier.Changed
	if s.Format > 1 {
		return nil
	} else if grows, err := s.grows(ctx, w.Dir); err != nil || !grows {
		return err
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
			return s.inCell(r.Cell, err)
		}
		s.Changed = append(s.Changed, changed...)
	}
	slices.Sort(s.Changed)
	s.Format, s.Changed = record.Format, slices.Compact(s.Changed)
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

// grows reports whether the sweep in dir has runs of a later format than 1, or is to gain some.
func (s *Sweep) grows(ctx context.Context, dir string) (bool, error) {
	id := s.id()
	for _, r := range s.schedule() {
		result, _, err := s.readResult(dir, id, r)
		if ctx.Err() != nil {
			return false, ctx.Err()
		} else if err != nil || result == nil || result.Error != "" || result.Format > 1 {
			return true, err
		}
	}
	return false, nil
}

// KeptSuffix ends the name of an outdated run's file, once the run has been done again.
const KeptSuffix = ".format1"

// setAside copies an outdated run's file, which stays in its place until the new one replaces it.
func setAside(path string) error {
	content, err := os.ReadFile(path)
	if err != nil || exists(path+KeptSuffix) {
		return err
	}
	return record.WriteBytes(path+KeptSuffix, content)
}

var specOption = regexp.MustCompile(`([^=,]+)=\s*("(?:[^"\\]|\\.)*"|[^,]*)`)

// Options returns those of a SPEC by name. It needs no method to be registered, so that any
// build can report on any sweep.
func Options(text string) map[string]string {
	options := map[string]string{}
	_, list, _ := strings.Cut(text, ":")
	for _, found := range specOption.FindAllStringSubmatch(list, -1) {
		options[NormalKey(found[1])] = strings.TrimSpace(found[2])
	}
	return options
}

// Name returns the method's own name, whatever its label.
func (o Outcome) Name() string {
	name, _, _ := strings.Cut(o.Summary.Spec, ":")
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
