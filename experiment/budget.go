package experiment

import (
	"cmp"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
)

var measures = spec.NewTable[record.Measure]("measures", "--measure", "measure").
	Add(spec.Kind{Name: "average", Doc: "gap: f(x̄) − f* for the nodes' average x̄, which no node has"}, record.Average).
	Add(spec.Kind{Name: "nodes", Doc: "node_gap: the mean over nodes of f(x_i) − f*"}, record.Nodes).
	Add(spec.Kind{Name: "distance", Doc: "distance: the mean over nodes of ‖x_i − x*‖²"}, record.Distance)

func (s *setup) parseMeasure() (err error) {
	if s.config.Measure != "" {
		_, s.measure, err = measures.Parse(s.config.Measure)
		s.config.Measure = string(s.measure)
	}
	return err
}

// iterations is the most that a method may take, unless the theorem says.
func (s *setup) iterations() int {
	if s.config.Until > 0 {
		return cmp.Or(s.config.Iters, unlimited)
	}
	return cmp.Or(s.config.Iters, defaultIters)
}

// spent reports whether a row is at the end of the method's budget.
func (s *setup) spent(m *method, iteration int, seconds float64) bool {
	return iteration >= m.iters || s.config.Until > 0 && seconds >= wire.Time(s.config.Until).Seconds()
}

var errTimeless = usage.Errorf("--until is a budget of virtual time, and none passes here: give --compute or --latency, or use --iters")

// settleBudget resolves --iters and --every, once the methods are settled.
func (s *setup) settleBudget() error {
	c, least := &s.config, unlimited
	for _, m := range s.methods {
		least = min(least, m.iters)
	}
	switch {
	case s.measure == record.Distance && !s.unique():
		return usage.Errorf("--measure distance needs one optimum, and this problem may have many: give --l2 above 0, or use --measure nodes")
	case c.Timeline && !s.timed():
		return usage.Errorf("--timeline shows virtual time, and none passes here: give --compute or --latency")
	case c.Until > 0:
		pace := s.model.Pace(8 * s.dim())
		if pace == 0 && least == unlimited {
			return errTimeless
		}
		least = min(least, int(wire.Time(c.Until)/max(pace, 1))+1)
	case !slices.ContainsFunc(s.methods, (*method).wantsTheory):
		c.Iters = least
	}
	c.Every = cmp.Or(c.Every, (least+rowsPerMethod-1)/rowsPerMethod)
	return nil
}
