package sweepreport

import (
	"cmp"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

type (
	result  = sweep.Result
	outcome = sweep.Outcome
)

// A group is one method in one cell, over the seeds.
type group struct {
	cell     int
	place    []int // on the study's axes
	method   int
	label    string // its own in this cell, where a varied option makes it another method
	position int    // among a run's outcomes
	floors   [judge.Distance + 1]float64
	sample   []outcome
	runs     []*result      // of the sample
	searches []sweep.Search // the finished ones, where the sample is the runs that searches tried

	tally
}

// A tally counts how runs ended.
type tally struct {
	Seeds, Failed, Missing int // Seeds counts those that are in the sample
	ToCome                 int // the missing ones, on a live page
	verdicts               map[record.Verdict]int
}

func (t *tally) count(verdict record.Verdict, runs int) {
	if t.verdicts == nil {
		t.verdicts = map[record.Verdict]int{}
	}
	t.verdicts[verdict] += runs
	t.Seeds += runs
}

// A study is a sweep's results by cell and method. Where algo itself is varied, its values
// are the methods and it is not among the axes, so that they are compared in one plot.
type study struct {
	*sweep.Results
	axes            []sweep.Axis
	methods         []string // as in medians.csv
	labels          []string // as people read them
	styles          []figure.Style
	groups          []*group   // by place, then by method
	inCell          [][]*group // by the sweep's own cell, then by method
	eps             []float64
	terms           report.Terms
	floors          [judge.Distance + 1]float64 // the greatest of the groups' precision floors
	judged          judge.Quantity              // the runs' measure, or the gap if they have several
	timed, allTimed bool                        // whether virtual time passed in some run, and in each
	costs           []measure                   // to reach ε
	impacts         []measure                   // of the events, if there are any

	unfinished bool // its missing runs are still to come, as on a live page

	choice  report.Choice
	subset  report.Choice // its methods and cells alone, since the other options change only the curves
	drawing []int         // the methods to draw
	chosen  map[int][]int // by axis, the values to draw if not all

	traces *traceCache
	err    error // the first in reading them
}

func newStudy(all *sweep.Results) *study {
	s := &study{Results: all, axes: all.Axes, allTimed: true, traces: &traceCache{}}
	algo := slices.IndexFunc(all.Axes, func(a sweep.Axis) bool { return a.Key == "algo" })
	if algo >= 0 {
		s.axes, s.methods = slices.Delete(slices.Clone(all.Axes), algo, algo+1), all.Axes[algo].Values
	} else if all.Breaking != nil {
		s.methods = searchedMethods(all)
	} else if len(all.Finished) > 0 {
		for _, o := range all.Finished[0].Outcomes {
			s.methods = append(s.methods, o.Method)
		}
	}
	inCell := make([][]*group, all.Cells())
	s.inCell = inCell
	for cell := range inCell {
		place := all.Place(cell)
		if algo >= 0 {
			method := place[algo]
			inCell[cell] = []*group{{cell: cell, place: slices.Delete(place, algo, algo+1), method: method}}
		}
		for i := 0; i < len(s.methods) && algo < 0; i++ {
			inCell[cell] = append(inCell[cell], &group{cell: cell, place: place, method: i, position: i})
		}
		s.groups = append(s.groups, inCell[cell]...)
	}
	slices.SortFunc(s.groups, func(a, b *group) int { return cmp.Or(slices.Compare(a.place, b.place), a.method-b.method) })

	measures := map[record.Measure]bool{}
	for _, r := range all.Finished {
		if r.Eps > 0 && !slices.Contains(s.eps, r.Eps) {
			s.eps = append(s.eps, r.Eps)
		}
		for i, o := range r.Outcomes[:min(len(r.Outcomes), len(inCell[r.Cell]))] {
			inCell[r.Cell][r.Method+i].add(r, o)
			if o.Status != sweep.Failed {
				s.timed, s.allTimed = s.timed || o.Last.Time > 0, s.allTimed && (o.Last.Time > 0 || o.Last.Iteration == 0)
				measures[r.Measure], s.judged, s.terms = true, judge.Measured(r.Measure), s.terms.With(r.Problem)
			}
		}
	}
	s.allTimed = s.allTimed && s.timed
	if len(measures) > 1 {
		s.judged = judge.Gap
	}
	if len(s.eps) > 0 {
		s.costs = []measure{gradients, rounds}
		if s.timed {
			s.costs = append(s.costs, seconds)
		}
	}
	s.impacts = s.impactMeasures()
	s.label(algo >= 0)
	s.drawing = s.drawnMethods()
	if all.Breaking != nil {
		s.addSearches()
	}
	for _, g := range s.groups {
		g.Missing = all.Seeds - g.Seeds - g.Failed
		for q, floor := range g.floors {
			s.floors[q] = max(s.floors[q], floor)
		}
	}
	return s
}

// choose reads the options of the figures. The page is made from a study that has none.
func (s *study) choose(o report.Options) (err error) {
	if s.choice, err = o.Read(s.groupLabels()); err != nil {
		return err
	}
	if s.subset, err = (report.Options{Methods: o.Methods, Cells: o.Cells}).Read(s.groupLabels()); err != nil {
		return err
	}
	if s.Breaking != nil && o.Measure != "" {
		return usage.Errorf("the report on a breaking point has no curves of the error, so it takes no --measure")
	}
	s.chosen, s.drawing = map[int][]int{}, s.drawnMethods()
	var all []string
	for i, a := range s.axes {
		for k, value := range a.Values {
			all = append(all, a.Key+"="+value)
			if slices.Contains(o.Cells, a.Key+"="+value) {
				s.chosen[i] = append(s.chosen[i], k)
			}
		}
	}
	for _, cell := range o.Cells {
		if len(all) == 0 {
			return usage.Errorf("--cell %s: this sweep varies no setting; choose methods with --method", cell)
		} else if !slices.Contains(all, cell) {
			return usage.Unknown("cell", cell, all)
		}
	}
	for _, r := range s.Finished {
		if err := s.choice.CheckCost(r.Outcomes[0].First); err != nil && r.Error == "" {
			return err
		}
	}
	return s.choice.Check(s.timed, s.curved(s.shownQuantity()))
}

// curved reports whether some run has a curve of q.
func (s *study) curved(q judge.Quantity) bool {
	return slices.ContainsFunc(s.Finished, func(r *result) bool {
		return r.Format > 1 && r.Error == "" && !math.IsNaN(q.Of(&r.Outcomes[0].First))
	})
}

func (s *study) floor(q judge.Quantity) float64 {
	if q > judge.Distance {
		return 0
	}
	return s.floors[q]
}

func (g *group) add(r *sweep.Result, o sweep.Outcome) {
	if o.Status == sweep.Failed {
		g.Failed++
		return
	}
	g.count(o.Verdict, 1)
	g.sample = append(g.sample, o)
	g.runs = append(g.runs, r)
	for q := range g.floors {
		g.floors[q] = max(g.floors[q], judge.Quantity(q).PrecisionFloor(r.Problem, o.First))
	}
}

// values returns the group's value on each axis.
func (s *study) values(g *group) []string {
	values := make([]string, len(s.axes))
	for i, k := range g.place {
		values[i] = s.axes[i].Values[k]
	}
	return values
}
