package experiment

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire"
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
	c := &s.config
	fewest := unlimited // iterations of any method
	for _, m := range s.methods {
		fewest = min(fewest, m.iters)
	}
	if s.measure == record.Distance && !s.problem.hasOneOptimum() {
		return usage.Errorf("--measure distance needs one optimum, and this problem may have many: %s, or use --measure nodes", agreed.MoreConvexity(&s.facts))
	}
	if c.Hold && c.Eps == 0 {
		return usage.Errorf("--hold needs --eps, the error that must hold at the end of the budget")
	}
	if err := s.checkTimePasses(fewest); err != nil {
		return err
	}
	if c.Until == 0 && !slices.ContainsFunc(s.methods, (*method).wantsTheory) {
		c.Iters = fewest
	}
	if c.Every == 0 && c.EveryTime == 0 {
		c.Every, c.EveryTime = defaultRowSpacing(fewest, c.Until)
	}
	return nil
}

// checkTimePasses refuses settings that need virtual time, where none passes.
func (s *setup) checkTimePasses(iterations int) error {
	c, model := &s.config, s.network.model
	timeless := !model.TimePasses(s.network.graphs.Links)
	switch {
	case timeless && c.Until > 0 && iterations == unlimited:
		return errTimeless
	case timeless && c.EveryTime > 0 && c.Every == 0:
		return usage.Errorf("--every-time goes by virtual time, and none passes here: give --compute or --latency, or use --every")
	case c.Timeline && model.Timing == wire.Clocks:
		return usage.Errorf("--timeline shows the first rounds, and no method here has any: leave it out")
	case c.Timeline && !model.Timed():
		return usage.Errorf("--timeline shows virtual time, and none passes here: give --compute or --latency")
	}
	return nil
}

// defaultRowSpacing spreads rowsPerMethod rows over each limit that is set, since either may end the run.
func defaultRowSpacing(iterations int, until time.Duration) (every int, everyTime time.Duration) {
	if iterations < unlimited || until == 0 {
		every = (iterations + rowsPerMethod - 1) / rowsPerMethod
	}
	return every, (until + rowsPerMethod - 1) / rowsPerMethod
}

// earlierLimit returns the earlier of two limits on virtual time. A limit of 0 is none.
func earlierLimit(a, b time.Duration) time.Duration {
	if a == 0 || b == 0 {
		return max(a, b)
	}
	return min(a, b)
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
