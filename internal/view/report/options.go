package report

import (
	"fmt"
	"hash/crc32"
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

// Options are the flags of "sim report". They choose further figures, and do not change the page.
type Options struct {
	X       string   `key:"x" group:"Figures" kind:"COST" help:"the curves' x axis: gradients, epochs, rounds, messages, bytes or time"`
	Measure string   `key:"measure" kind:"WORD" help:"what to plot: average, nodes or distance, and for a run also consensus or accuracy; by default the run's"`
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

// Read checks the options against the labels of the methods. It takes only an error as the measure.
func (o Options) Read(labels []string) (Choice, error) {
	return o.read(labels, measureNames[:judge.Distance+1])
}

func (o Options) read(labels, measures []string) (c Choice, err error) {
	c = Choice{options: o, Plain: o.X+o.Measure+o.XRange+o.YRange == "" && len(o.Methods)+len(o.Cells) == 0 && !o.LogX}
	var names []string
	for _, cost := range Costs {
		names = append(names, cost.Name)
		if cost.Name == o.X {
			c.X = cost
		}
	}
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

// Quantity returns what to plot, for runs that were judged by own.
func (c Choice) Quantity(own judge.Quantity) judge.Quantity {
	if c.options.Measure == "" {
		return own
	}
	return judge.Quantity(slices.Index(measureNames, c.options.Measure))
}

// Draws reports whether the method is to be drawn.
func (c Choice) Draws(label string) bool {
	return len(c.options.Methods) == 0 || slices.Contains(c.options.Methods, label)
}

// Lines returns a plot with no curves yet.
func (c Choice) Lines(t Terms, y judge.Quantity, x *Cost, floor float64) figure.Lines {
	l := figure.Lines{X: x.Axis, Y: t.Axis(y, floor)}
	l.X.Log, l.X.From, l.X.To = c.options.LogX, c.x[0], c.x[1]
	if y <= judge.Distance || y == c.Quantity(judge.Gap) {
		l.Y.From, l.Y.To = c.y[0], c.y[1]
	}
	return l
}

// Suffix ends the name of a figure that shows only a part, or has a logarithmic x axis, so that it does
// not replace the whole one. It is empty for any other.
func (c Choice) Suffix() (suffix string) {
	ends := func(r [2]float64) string {
		text := strconv.FormatFloat(r[0], 'g', -1, 64) + "-to"
		if r[1] != 0 {
			text += "-" + strconv.FormatFloat(r[1], 'g', -1, 64)
		}
		return strings.ReplaceAll(text, "+", "")
	}
	if c.x != [2]float64{} {
		suffix += suffixMark + "x-" + ends(c.x)
	}
	if c.y != [2]float64{} {
		suffix += suffixMark + "y-" + ends(c.y)
	}
	if c.options.LogX {
		suffix += suffixMark + "log-x"
	}
	return suffix + c.subsetSuffix()
}

const suffixMark = "--"

// subsetSuffix tells one choice of methods and cells from another. Their names may not suit a file's.
func (c Choice) subsetSuffix() string {
	chosen := slices.Concat(c.options.Methods, c.options.Cells)
	if len(chosen) == 0 {
		return ""
	}
	slices.Sort(chosen)
	return fmt.Sprintf("%sonly-%08x", suffixMark, crc32.ChecksumIEEE([]byte(strings.Join(slices.Compact(chosen), "\x00"))))
}

// CheckCost refuses the x axis if a method's first row lacks it.
func (c Choice) CheckCost(first record.Row) error {
	if c.X != nil && math.IsNaN(c.X.Of(first)) {
		return usage.Errorf("--x %s: an earlier release wrote these rows, and did not count that: run it again", c.X.Name)
	}
	return nil
}

// Check refuses to draw what the files do not hold: time where none passed, or a quantity that
// was not measured along the way.
func (c Choice) Check(timed, measured bool) error {
	switch {
	case c.X == Time && !timed:
		return usage.Errorf("--x time: no virtual time passed here; it needs a run with --compute or --latency")
	case measured || c.options.Measure == "":
		return nil
	case c.Quantity(judge.Gap) == judge.Accuracy:
		return usage.Errorf("--measure accuracy: it needs a run with --test, on labels that are classes")
	case c.Quantity(judge.Gap) == judge.NodeGap:
		return usage.Errorf("--measure nodes: the nodes' gap is known at most in each method's last row: run again with --measure nodes, or plot --measure distance")
	}
	return usage.Errorf("--measure distance: these files have none, as they are of format 1 or the optimum is not unique")
}
