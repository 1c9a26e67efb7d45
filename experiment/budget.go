package experiment

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

const (
	defaultIters      = 1000
	rowsPerMethod     = 1000
	unlimited     int = 1e12 // iterations
)

var measures = spec.NewTable[record.Measure]("measures", "--measure", "measure").
	Add(spec.Kind{Name: "average", Doc: "gap: f(x̄) − f* for the nodes' average x̄, which no node has"}, record.Average).
	Add(spec.Kind{Name: "nodes", Doc: "node_gap: the mean over nodes of f(x_i) − f*"}, record.Nodes).
	Add(spec.Kind{Name: "distance", Doc: "distance: the mean over nodes of ‖x_i − x*‖²"}, record.Distance)

// parseMeasure reads c.Measure, and rewrites it in its usual spelling.
func parseMeasure(c *Config) (record.Measure, error) {
	if c.Measure == "" {
		return "", nil
	}
	_, measure, err := measures.Parse(c.Measure)
	c.Measure = string(measure)
	return measure, err
}

// mostIterations is a method's budget of iterations, unless the theorem gives one.
func mostIterations(c *Config) int {
	if c.Until > 0 {
		return cmp.Or(c.Iters, unlimited)
	}
	return cmp.Or(c.Iters, defaultIters)
}

var errTimeless = usage.Errorf("--until is a budget of virtual time, and none passes here: give --compute or --latency, or use --iters")

// settleBudget resolves --iters, --every and --every-time, once the methods are settled.
func (s *setup) settleBudget() error {
	c, model := &s.config, s.network.model
	fewest := unlimited // iterations of any method
	for _, m := range s.methods {
		fewest = min(fewest, m.iters)
	}
	switch {
	case s.measure == record.Distance && !s.problem.hasOneOptimum():
		return usage.Errorf("--measure distance needs one optimum, and this problem may have many: %s, or use --measure nodes", agreed.MoreConvexity(&s.facts))
	case c.EveryTime > 0 && c.Every == 0 && c.Until == 0 && !model.TimePasses(s.network.graphs.Links):
		return usage.Errorf("--every-time goes by virtual time, and none passes here: give --compute or --latency, or use --every")
	case c.Timeline && !model.Timed():
		return usage.Errorf("--timeline shows virtual time, and none passes here: give --compute or --latency")
	case c.Until > 0 && fewest == unlimited && !model.TimePasses(s.network.graphs.Links):
		return errTimeless
	case c.Until == 0 && !slices.ContainsFunc(s.methods, (*method).wantsTheory):
		c.Iters = fewest
	}
	if c.Every == 0 && c.EveryTime == 0 { // each limit gives its rows, since either may end the run
		c.EveryTime = (c.Until + rowsPerMethod - 1) / rowsPerMethod
		if fewest < unlimited || c.Until == 0 {
			c.Every = (fewest + rowsPerMethod - 1) / rowsPerMethod
		}
	}
	return nil
}

// nextRow returns the iteration and the virtual time at which the next row is due, whichever comes
// first, after a regular row. A time of 0 is none.
func nextRow(c *Config, last Row) (iteration int, at time.Duration) {
	iteration = unlimited
	if c.Every > 0 {
		iteration = (last.Iteration/c.Every + 1) * c.Every
	}
	if c.EveryTime > 0 {
		at = (time.Duration(math.Round(last.Time*1e9))/c.EveryTime + 1) * c.EveryTime
	}
	return iteration, at
}
