package sweepreport

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// headline counts how the methods' runs ended.
func (s *study) headline() string {
	var all tally
	for _, g := range s.groups {
		all.Failed += g.Failed
		all.Missing += g.Missing
		all.ToCome += g.ToCome
		for verdict, runs := range g.verdicts {
			all.count(verdict, runs)
		}
	}
	if len(s.Finished) == 0 {
		return "No run has finished."
	}
	cells := len(s.groups) / len(s.methods)
	return fmt.Sprintf("%s × %s × %s: %s.", report.Counted(cells, "cell"), report.Counted(len(s.methods), "method"), report.Counted(s.Seeds, "seed"), all.endings("reached ε"))
}

// method says what the figures are, and how sure the intervals really are.
func (s *study) method() string {
	text := fmt.Sprintf("Medians over %d seeds, with distribution-free confidence intervals of at least 95%%.", s.Seeds)
	switch {
	case s.Seeds == 1:
		text = fmt.Sprintf("One seed, so no intervals: 95%% needs --seeds %d.", leastSeeds)
	case s.Seeds < leastSeeds:
		text = fmt.Sprintf("Medians over %d seeds, with their range, which is only a %.0f%% confidence interval: 95%% needs --seeds %d.",
			s.Seeds, math.Floor(100*(1-math.Pow(2, float64(1-s.Seeds)))), leastSeeds)
	}
	if slices.ContainsFunc(s.groups, func(g *group) bool { return g.Seeds < s.Seeds }) {
		text += " Failed and missing runs are left out"
		if slices.ContainsFunc(s.groups, func(g *group) bool { return 0 < g.Seeds && g.Seeds < min(s.Seeds, leastSeeds) }) {
			text += fmt.Sprintf(", and where fewer than %d remain the interval is their range, and less sure than that", leastSeeds)
		}
		text += "."
	}
	if len(s.eps) == 1 {
		text += " The target ε is " + report.Exactly(s.eps[0]) + "."
	}
	return text
}

// mostNamed bounds each list of runs or notes.
const mostNamed = 40

func bounded(lines []string, rest string) []string {
	if len(lines) <= mostNamed {
		return lines
	}
	return append(lines[:mostNamed], fmt.Sprintf("and %d more %s", len(lines)-mostNamed, rest))
}

// faults names the runs that are missing or failed.
func (s *study) faults() []string {
	var damaged, missing, failed []string
	for _, damage := range s.Damage {
		damaged = append(damaged, damage.Error())
	}
	if s.Outdated > 0 {
		damaged = append(damaged, fmt.Sprintf("counted as missing: %s of an earlier release, in which %s went by other rules", report.Counted(s.Outdated, "run"), s.Changes))
	}
	for i, r := range s.Missing {
		if i > 0 && s.Missing[i-1].Cell == r.Cell && s.Breaking == nil {
			missing[len(missing)-1] += fmt.Sprint(",", s.Seed(r))
		} else {
			missing = append(missing, "missing: "+s.RunName(r))
		}
	}
	if s.unfinished {
		missing = nil
	}
	for _, r := range s.Finished {
		if r.Error != "" {
			failed = append(failed, fmt.Sprintf("failed: %s: %s", s.RunName(r.Run), r.Error))
		}
	}
	return slices.Concat(bounded(damaged, "files are damaged"), bounded(missing, "cells have runs missing"), bounded(failed, "runs failed"))
}

// topicOf is equal for notes that say the same thing of the same methods, whatever their figures.
func topicOf(n note.Shared) string {
	if n.Kind == note.Text {
		return fmt.Sprintf("%q %q", n.Methods, n.Facts)
	}
	return fmt.Sprintf("%q %q %q %q", n.Methods, n.Kind, n.Causes, n.Facts["option"])
}

// A topic is the runs' notes that say one thing. The first stands for the others.
type topic struct {
	note   note.Shared
	first  sweep.Run
	count  int
	varies bool
}

// topics returns the notes for the headline, or the others.
func (s *study) topics(headline bool) (topics []*topic) {
	known := map[string]*topic{}
	for _, r := range s.Finished {
		for _, n := range r.Notes {
			if note.InHeadline(n.Kind) != headline {
				continue
			}
			t := known[topicOf(n)]
			if t == nil {
				t = &topic{note: n, first: r.Run}
				known[topicOf(n)] = t
				topics = append(topics, t)
			}
			t.count++
			t.varies = t.varies || !reflect.DeepEqual(n, t.note)
		}
	}
	return topics
}

// where says in which runs a topic came up, unless it was in all alike.
func (s *study) where(t *topic) string {
	first, others := s.RunName(t.first), report.Counted(t.count-1, "other run")
	switch {
	case t.count == len(s.Finished) && !t.varies:
		return ""
	case t.count == 1:
		return fmt.Sprintf(" (in %s)", first)
	case t.varies:
		return fmt.Sprintf(" (in %s, and with its own figures in %s)", first, others)
	}
	return fmt.Sprintf(" (in %s and %s)", first, others)
}

// caveats are the notes that change how the results must be read.
func (s *study) caveats() (sentences []string) {
	for _, t := range s.topics(true) {
		sentences = append(sentences, report.Caveat(t.note)+s.where(t))
	}
	return sentences
}

// notes gives each of the runs' other notes once.
func (s *study) notes() []string {
	var versions []string
	for _, r := range s.Finished {
		if !slices.Contains(versions, r.Version) {
			versions = append(versions, r.Version)
		}
	}
	var notes []string
	if len(versions) > 1 {
		notes = append(notes, "the runs come from different builds: "+strings.Join(versions, "; "))
	}
	if old := slices.DeleteFunc(slices.Clone(s.Finished), func(r *result) bool { return r.Format != 1 }); len(old) > 0 {
		notes = append(notes, fmt.Sprintf("the curves leave out %s of format 1, which kept no trace, node gap or distance", report.Counted(len(old), "run")))
	}
	if s.Breaking == nil && slices.ContainsFunc(s.Finished, func(r *result) bool { return r.RoughLevels }) {
		notes = append(notes, "runs of an earlier release kept only a thinned trace, so their costs of each level are those of its nearest later row")
	}
	for _, t := range s.topics(false) {
		notes = append(notes, t.note.String()+s.where(t))
	}
	return bounded(notes, "notes")
}
