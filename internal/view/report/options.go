package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// Options are the flags of "sim report". They choose what the figures show, and change no
// verdict and no table.
type Options struct {
	X       string   `key:"x" group:"Figures" kind:"COST" help:"the curves' x axis: gradients, rounds, bytes or time"`
	Measure string   `key:"measure" kind:"WORD" help:"the error to plot: average, nodes or distance; by default the run's"`
	Methods []string `key:"method" kind:"LABEL" help:"draw only this method; repeatable"`
	Cells   []string `key:"cell" kind:"KEY=VALUE" help:"draw only a sweep's cells with this value; repeatable"`
	XRange  string   `key:"x-range" kind:"LOW:HIGH" help:"the curves' range of x, as 0:500 or :2s"`
	YRange  string   `key:"y-range" kind:"LOW:HIGH" help:"the curves' range of the error, as 1e-10:1 or 1e-10:"`
	LogX    bool     `key:"log-x" help:"make the curves' x axis logarithmic"`
}

// A Choice is Options that have been read.
type Choice struct {
	X *Cost // nil for the default
	// Plain is true if no option was given. Otherwise figures that were drawn before are kept.
	Plain bool

	options Options
	x, y    [2]float64
}

// Read checks the options against the labels of the methods.
func (o Options) Read(labels []string) (c Choice, err error) {
	c = Choice{options: o, Plain: o.X+o.Measure+o.XRange+o.YRange == "" && len(o.Methods)+len(o.Cells) == 0 && !o.LogX}
	var names []string
	for _, cost := range costs {
		names = append(names, cost.Name)
		if cost.Name == o.X {
			c.X = cost
		}
	}
	measures := []string{string(record.Average), string(record.Nodes), string(record.Distance)}
	switch {
	case o.X != "" && c.X == nil:
		return c, usage.Unknown("x axis", o.X, names)
	case o.Measure != "" && !slices.Contains(measures, o.Measure):
		return c, usage.Unknown("measure", o.Measure, measures)
	case o.XRange != "" && c.X == nil:
		return c, usage.Errorf("--x-range needs --x, to say what it is a range of")
	}
	for _, label := range o.Methods {
		if !slices.Contains(labels, label) {
			return c, usage.Unknown("method", label, labels)
		}
	}
	if c.x, err = readRange("--x-range", o.XRange, c.X == Time); err == nil {
		c.y, err = readRange("--y-range", o.YRange, false)
	}
	return c, err
}

// readRange leaves 0 at an end that is not given.
func readRange(flag, text string, timed bool) (ends [2]float64, _ error) {
	parts := strings.Split(text, ":")
	sound := len(parts) == 2
	for i := 0; i < 2 && sound; i++ {
		part := strings.TrimSpace(parts[i])
		v, err := strconv.ParseFloat(part, 64)
		if d, notDuration := time.ParseDuration(part); timed && notDuration == nil {
			v, err = d.Seconds(), nil
		}
		ends[i], sound = v, part == "" || err == nil && v >= 0 && !math.IsInf(v, 1) && (i == 0 || v > ends[0])
	}
	if !sound && text != "" {
		return ends, usage.Errorf("%s %q is not LOW:HIGH, with 0 ≤ LOW < HIGH; either may be left out", flag, text)
	}
	return ends, nil
}

// Quantity returns the error to plot, for runs that were judged by own.
func (c Choice) Quantity(own judge.Quantity) judge.Quantity {
	if c.options.Measure == "" {
		return own
	}
	return judge.Measured(record.Measure(c.options.Measure))
}

// Draws reports whether the method is to be drawn.
func (c Choice) Draws(label string) bool {
	return len(c.options.Methods) == 0 || slices.Contains(c.options.Methods, label)
}

// Lines returns a plot with no curves yet.
func (c Choice) Lines(t Terms, y judge.Quantity, x *Cost, floor float64) figure.Lines {
	l := figure.Lines{X: x.Axis, Y: t.Axis(y, floor)}
	l.X.Log, l.X.From, l.X.To = c.options.LogX, c.x[0], c.x[1]
	if y <= judge.Distance {
		l.Y.From, l.Y.To = c.y[0], c.y[1]
	}
	return l
}

// Check refuses to draw what the files do not hold: time where none passed, or a quantity that
// was not measured along the way.
func (c Choice) Check(timed, measured bool) error {
	switch {
	case c.X == Time && !timed:
		return usage.Errorf("--x time: no virtual time passed here; it needs a run with --compute or --latency")
	case measured || c.options.Measure == "":
		return nil
	case c.Quantity(judge.Gap) == judge.NodeGap:
		return usage.Errorf("--measure nodes: the nodes' gap is known at most in each method's last row: run again with --measure nodes, or plot --measure distance")
	}
	return usage.Errorf("--measure distance: these files have none, as they are of format 1 or the optimum is not unique")
}
