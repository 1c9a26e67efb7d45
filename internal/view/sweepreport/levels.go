package sweepreport

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// levels returns the powers of ten that some run had to work for and reached, from the highest. They end
// above every run's precision floor, and at ε where runs stop there.
func (s *study) levels() (levels []float64) {
	highest, lowest := 0.0, math.Inf(1)
	for _, g := range s.groups {
		for _, o := range g.sample {
			for _, l := range o.Levels {
				if l.Gradients+l.Rounds > 0 && o.Verdict != record.VerdictDiverged {
					highest, lowest = max(highest, l.Error), min(lowest, l.Error)
				}
			}
		}
	}
	if len(s.eps) > 0 && !s.holds() {
		lowest = max(lowest, slices.Min(s.eps))
	}
	floor := s.floor(s.judged)
	for k := range judge.Levels {
		if level := judge.Level(k); lowest <= level && level <= highest && level > floor {
			levels = append(levels, level)
		}
	}
	return levels
}

// costOfLevel is what a run had spent when its error stayed at or below a level.
func costOfLevel(c *report.Cost, level float64) measure {
	toLevel := func(o outcome) float64 {
		at := slices.IndexFunc(o.Levels, func(l sweep.Level) bool { return l.Error <= level })
		switch {
		case o.Levels == nil:
			return math.NaN()
		case at < 0 || o.Verdict == record.VerdictDiverged:
			return math.Inf(1)
		}
		return c.Of(o.Levels[at].Row())
	}
	return measure{Column: c.Name, Title: report.Short(level), of: toLevel, cost: c, least: spent(c)}
}

// levelTable has one cost of a few evenly spaced levels, the lowest among them.
func (s *study) levelTable(c *report.Cost) Table {
	const mostColumns = 6
	levels := s.levels()
	var measures []measure
	for k := len(levels) - 1; k >= 0; k -= (len(levels)-1)/mostColumns + 1 {
		measures = slices.Insert(measures, 0, costOfLevel(c, levels[k]))
	}
	t := s.tableOf(measures)
	for i := range t.Rows {
		t.Rows[i].Runs = ""
	}
	return t
}

// writeLevels writes levels.csv.
func (s *study) writeLevels(out io.Writer) error {
	costs := s.allCosts()
	measuresAt := func(level float64) (measures []measure) {
		for _, c := range costs {
			measures = append(measures, costOfLevel(c, level))
		}
		return measures
	}
	w, levels := bufio.NewWriter(out), s.levels()
	s.writeHeader(w, "method,level,seeds,reached"+columnsOf(measuresAt(0)))
	for _, g := range s.groups {
		for _, level := range levels {
			measures := measuresAt(level)
			reached := g.runsThat(func(o outcome) bool { return measures[0].of(o) < math.Inf(1) })
			s.startRow(w, g)
			fmt.Fprintf(w, ",%s,%d,%d", spec.Format(level), g.Seeds, reached)
			g.writeEstimates(w, measures)
			w.WriteByte('\n')
		}
	}
	return w.Flush()
}
