package figure

import (
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An Axis takes its range from the values drawn against it.
type Axis struct {
	Label string // any text
	// Formula follows the label and is never users' text. Its letters are italic, U+0304
	// puts a bar over the one before, _ lowers the next, and all after ^ is an exponent.
	Formula string
	Log     bool
	Whole   bool // a linear axis of counts: no tick falls between two of them
	// On a log axis, values below Floor are drawn at Floor. With no Floor, values at or below zero are
	// left out. If a value reaches the y axis's Floor, a line labelled FloorLabel is drawn there.
	Floor      float64
	FloorLabel string
	// FloorIsZero says that Floor, a power of ten, stands for 0 and has a tick of that name.
	FloorIsZero bool
	From, To    float64 // the ends of the range; 0 means that the data decides
	Loose       bool    // a linear axis that need not include zero
}

// PlainLabel returns the label and its formula as ordinary text.
func (a Axis) PlainLabel() string {
	return strings.TrimSpace(a.Label + " " + plainFormula.Replace(a.Formula))
}

var plainFormula = strings.NewReplacer("^2", "²", "_i", "ᵢ")

// coordinate returns v's coordinate. Taking the logarithm here, not in gonum/plot, leaves
// nothing that can overflow or panic there.
func (a Axis) coordinate(v float64) float64 {
	if !finite(v) {
		return v
	}
	if !a.Log {
		return min(max(v, -1e300), 1e300) // so that a range has a finite width
	}
	v = max(v, a.Floor)
	if v <= 0 {
		return math.NaN()
	}
	fraction, exponent := math.Frexp(v) // math.Log10 is wrong for subnormals on some processors
	return math.Log10(fraction) + float64(exponent)*math.Log10(2)
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// An extent is a range of coordinates.
type extent struct{ low, high float64 }

func emptyExtent() extent    { return extent{math.Inf(1), math.Inf(-1)} }
func (e extent) empty() bool { return e.low > e.high }

// hasTwoDecades reports whether a range of logarithms holds two powers of ten.
func (e extent) hasTwoDecades() bool { return math.Floor(e.high+1e-9) > math.Ceil(e.low-1e-9) }

func (e *extent) include(v float64) {
	if finite(v) {
		e.low, e.high = min(e.low, v), max(e.high, v)
	}
}

// setUp gives one of gonum/plot's axes our look, and a range and ticks that cover e.
func (a Axis) setUp(axis *plot.Axis, t typesetter, e extent, maxTicks int) {
	if !a.Log && !a.Loose {
		e.include(0) // every cost starts at 0
	}
	if a.From != 0 {
		e = extent{a.coordinate(a.From), max(e.high, a.coordinate(a.From))}
	}
	if a.To != 0 {
		e = extent{min(e.low, a.coordinate(a.To)), a.coordinate(a.To)}
	}
	var ticks []plot.Tick
	switch {
	case !a.Log:
		e, ticks = linearTicks(e, maxTicks, a.Whole)
	case a.From != 0 && a.To != 0 && e.low < e.high && !e.hasTwoDecades():
		ticks = narrowLogTicks(e)
	default:
		e, ticks = logTicks(e, maxTicks)
		if a.FloorIsZero {
			zero := a.coordinate(0)
			ticks = slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < zero+0.99 })
			ticks = append(ticks, plot.Tick{Value: zero, Label: "0"})
		}
	}
	axis.Min, axis.Max = e.low, e.high
	axis.Tick.Marker = plot.ConstantTicks(ticks)
	axis.Padding, axis.Tick.Length, axis.Label.Padding = 0, 3, 2
	axis.Label.Text = t.sanitize(a.Label)
	if a.Formula != "" {
		axis.Label.Text += " " + formulaMark + a.Formula
	}
	axis.Label.TextStyle = t.style(labelSize, text.XCenter, text.YBottom)
	axis.Tick.Label = t.style(tickSize, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign)
	axis.Width, axis.Tick.Width = frameWidth, frameWidth
}

// setUpY sets up the y axis, whose text only the first panel of a row shows. That text can shrink the plot
// area from above and below. So setUpY returns the part of c in which this panel's area is level with the
// first panel's.
func (a Axis) setUpY(p *plot.Plot, c draw.Canvas, t typesetter, e extent, maxTicks int, s slot) draw.Canvas {
	axis := &p.Y
	a.setUp(axis, t, e, maxTicks)
	if axis.Label.TextStyle.Width(axis.Label.Text) > p.DataCanvas(c).Size().Y {
		axis.Label.TextStyle.Font.Size = noteSize
	}
	if !s.inner {
		return c
	}
	first := p.DataCanvas(c)
	axis.Label.Text, axis.Tick.Length, axis.Color = "", 0, color.White
	ticks := axis.Tick.Marker.(plot.ConstantTicks)
	for i, tick := range ticks {
		if !tick.IsMinor() {
			ticks[i].Label = formulaMark // draws no text, but keeps the grid line
		}
	}
	for range 3 { // repeated, since gonum's padding changes a little with the size
		own := p.DataCanvas(c)
		c = draw.Crop(c, 0, 0, first.Min.Y-own.Min.Y, first.Max.Y-own.Max.Y)
	}
	return c
}

const frameWidth vg.Length = 0.5

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least v.
func roundStep(v float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(v)))
	for _, m := range [...]float64{1, 2, 5} {
		if m*power >= v*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

// logTicks works in decades. It labels whole ones, and a range always holds at least two.
func logTicks(e extent, maxTicks int) (extent, []plot.Tick) {
	if e.empty() {
		e = extent{-1, 0}
	}
	margin := 0.03 * max(e.high-e.low, 1)
	e = extent{e.low - margin, e.high + margin}
	if !e.hasTwoDecades() {
		e = extent{math.Floor(e.low), math.Ceil(e.high)}
	}
	stride := max(1, roundStep((e.high-e.low)/float64(maxTicks)))
	var ticks []plot.Tick
	for decade := math.Floor(e.low); decade <= e.high; decade++ {
		if math.Mod(decade, stride) == 0 {
			ticks = append(ticks, plot.Tick{Value: decade, Label: formulaMark + "10^" + withMinusSigns(strconv.Itoa(int(decade)))})
		} else if math.Mod(decade, max(1, roundStep(stride/5))) == 0 {
			ticks = append(ticks, plot.Tick{Value: decade})
		}
		for m := 2.0; m < 10 && e.high-e.low <= 7; m++ {
			ticks = append(ticks, plot.Tick{Value: decade + math.Log10(m)})
		}
	}
	return e, ticksWithin(e, ticks)
}

// narrowLogTicks labels a range that the reader has chosen, and that logTicks would widen.
func narrowLogTicks(e extent) (ticks []plot.Tick) {
	low, high := math.Pow(10, e.low), math.Pow(10, e.high)
	if high < 10*low {
		_, ticks = linearTicks(extent{low, high}, 6, false)
	} else {
		for v := roundStep(low); v <= high; v = roundStep(1.1 * v) {
			ticks = append(ticks, plot.Tick{Value: v, Label: formatTick(v, high < 0.01 || high >= 2e5)})
		}
	}
	for i := range ticks {
		ticks[i].Value = math.Log10(ticks[i].Value)
	}
	return ticksWithin(extent{e.low - 1e-9, e.high + 1e-9}, ticks)
}

func linearTicks(e extent, maxTicks int, whole bool) (extent, []plot.Tick) {
	if e.empty() {
		e = extent{}
	}
	if e.high-e.low < max(1e-300, 1e-9*math.Abs(e.low)) {
		e.high = e.low + max(1, math.Abs(e.low))
	}
	size := max(e.high, -e.low)
	scientific := size < 0.01 || size >= 2e5
	if scientific || size >= 1e5 { // wider labels
		maxTicks -= 2
	}
	step := roundStep((e.high - e.low) / float64(maxTicks))
	if whole {
		step = max(step, 1)
	}
	margin := 0.02 * (e.high - e.low)
	e = extent{e.low - margin, e.high + margin}
	var ticks []plot.Tick
	for k := int(e.low / step); k <= int(e.high/step); k++ {
		v := float64(k) * step
		ticks = append(ticks, plot.Tick{Value: v, Label: formatTick(v, scientific)})
	}
	return e, ticksWithin(e, ticks)
}

func ticksWithin(e extent, ticks []plot.Tick) (kept []plot.Tick) {
	for _, t := range ticks {
		if e.low <= t.Value && t.Value <= e.high {
			kept = append(kept, t)
		}
	}
	return kept
}

func formatTick(v float64, scientific bool) string {
	short := strconv.FormatFloat(v, 'e', 5, 64) // six digits hide the rounding error of k × step
	if v == 0 || !scientific {
		v, _ = strconv.ParseFloat(short, 64)
		return withMinusSigns(strconv.FormatFloat(v, 'f', -1, 64))
	}
	digits, exponent, _ := strings.Cut(short, "e")
	power, _ := strconv.Atoi(exponent)
	digits = strings.TrimSuffix(strings.TrimRight(digits, "0"), ".")
	return formulaMark + withMinusSigns(digits+"×10^"+strconv.Itoa(power))
}

func withMinusSigns(s string) string { return strings.ReplaceAll(s, "-", "−") }
