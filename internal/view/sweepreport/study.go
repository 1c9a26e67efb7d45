package sweepreport

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A measure is one figure of a run, which is +Inf where the run never attained it.
type measure struct {
	Name, Title string
	axis        figure.Axis
	cost        func(*record.Row) float64 // to reach --eps; nil for the final gap
}

var (
	finalGap  = measure{"gap", "Final gap", figure.Axis{Label: "Final gap", Formula: "f(x\u0304) − f*", Log: true, FloorLabel: "precision floor"}, nil}
	gradients = measure{"gradients", "Gradients to ε", figure.Axis{Label: "Gradients per node to reach ε", Whole: true}, func(r *record.Row) float64 { return float64(r.Gradients) }}
	rounds    = measure{"rounds", "Rounds to ε", figure.Axis{Label: "Rounds to reach ε", Whole: true}, func(r *record.Row) float64 { return float64(r.Rounds) }}
	seconds   = measure{"time", "Time to ε (s)", figure.Axis{Label: "Virtual time to reach ε (s)"}, func(r *record.Row) float64 { return r.Time }}
)

func (m measure) of(o sweep.Outcome) float64 {
	switch {
	case o.Status == record.Diverged || math.IsNaN(o.Last.Gap):
	case m.cost == nil:
		return o.Last.Gap
	case o.Reached != nil:
		return m.cost(o.Reached)
	}
	return math.Inf(1)
}

// infinite is the word for the measure's +Inf.
func (m measure) infinite() string {
	if m.cost == nil {
		return "diverged"
	}
	return "never"
}

// A group is one method in one cell, over the seeds.
type group struct {
	cell   int
	place  []int // on the study's axes
	method int
	floor  float64
	sample []sweep.Outcome

	Seeds, Reached, Diverged, Failed, Missing int // Seeds counts the sample
	estimates                                 []estimate
}

// A study is a sweep's results by cell and method. Where algo itself is varied, its values
// are the methods and it is not among the axes, so that they are compared in one plot.
type study struct {
	*sweep.Results
	axes     []sweep.Axis
	methods  []string
	measures []measure
	groups   []*group // by place, then by method
	eps      []float64
	floor    float64
}

func newStudy(all *sweep.Results) *study {
	s := &study{Results: all, axes: all.Axes, measures: []measure{finalGap}}
	algo := slices.IndexFunc(all.Axes, func(a sweep.Axis) bool { return a.Key == "algo" })
	if algo >= 0 {
		s.axes, s.methods = slices.Delete(slices.Clone(all.Axes), algo, algo+1), all.Axes[algo].Values
	} else if len(all.Finished) > 0 {
		for _, o := range all.Finished[0].Outcomes {
			s.methods = append(s.methods, o.Method)
		}
	}
	inCell := make([][]*group, all.Cells())
	for cell := range inCell {
		place := all.Place(cell)
		if algo >= 0 {
			method := place[algo]
			inCell[cell] = []*group{{cell: cell, place: slices.Delete(place, algo, algo+1), method: method}}
		}
		for i := 0; i < len(s.methods) && algo < 0; i++ {
			inCell[cell] = append(inCell[cell], &group{cell: cell, place: place, method: i})
		}
		s.groups = append(s.groups, inCell[cell]...)
	}
	slices.SortFunc(s.groups, func(a, b *group) int { return cmp.Or(slices.Compare(a.place, b.place), a.method-b.method) })

	timed := false
	for _, r := range all.Finished {
		if r.Eps > 0 && !slices.Contains(s.eps, r.Eps) {
			s.eps = append(s.eps, r.Eps)
		}
		for i, o := range r.Outcomes[:min(len(r.Outcomes), len(inCell[r.Cell]))] {
			inCell[r.Cell][i].add(r, o)
			timed = timed || o.Last.Time > 0
		}
	}
	if len(s.eps) > 0 {
		if s.measures = append(s.measures, gradients, rounds); timed {
			s.measures = append(s.measures, seconds)
		}
	}
	for _, g := range s.groups {
		g.Missing, s.floor = all.Seeds-g.Seeds-g.Failed, max(s.floor, g.floor)
		for _, m := range s.measures {
			values := make([]float64, len(g.sample))
			for i, o := range g.sample {
				values[i] = m.of(o)
			}
			g.estimates = append(g.estimates, median(values))
		}
	}
	return s
}

func (g *group) add(r *sweep.Result, o sweep.Outcome) {
	switch {
	case o.Status == sweep.Failed:
		g.Failed++
		return
	case o.Status == record.Diverged:
		g.Diverged++
	case o.Reached != nil:
		g.Reached++
	}
	g.Seeds, g.sample, g.floor = g.Seeds+1, append(g.sample, o), max(g.floor, report.Floor(r.Problem, o.Start))
}

// values returns the group's value on each axis.
func (s *study) values(g *group) []string {
	values := make([]string, len(s.axes))
	for i, k := range g.place {
		values[i] = s.axes[i].Values[k]
	}
	return values
}

// number writes one of the group's figures for people.
func (g *group) number(m measure, v float64) string {
	switch {
	case math.IsNaN(v):
		return "–"
	case math.IsInf(v, 1):
		return m.infinite()
	case m.cost == nil && v <= g.floor:
		return "≤ " + report.Short(g.floor)
	case m.axis.Whole && v < 1e7:
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return report.Short(v)
}
