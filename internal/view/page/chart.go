package page

import (
	"cmp"
	"html/template"
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A Chart is a plot that the reader can explore. It shows nothing with scripts off, so a page also
// gives static figures, in an element of the class "fallback".
type Chart struct {
	ID       string
	Switches []Switch
	View     func(picked []int) View // called for each combination of options
}

// A View is what a Chart shows at one setting of its switches.
type View struct {
	Name string       // of the files that it is saved to
	Plot figure.Panel // a figure.Lines or a figure.Intervals; nil if there is nothing to show
	// Flags make "sim report" draw it, and are nil if none do. Keep has, for each series, the further
	// flags that keep it in the figure when the reader has hidden others.
	Flags []string
	Keep  [][]string
}

// HTML returns the chart's element.
func (c Chart) HTML() template.HTML {
	data := chartData{Switches: list(c.Switches), Views: []*viewData{}, Styles: []styleData{}}
	for picked := range combinations(c.Switches) {
		data.Views = append(data.Views, data.view(c.View(picked)))
	}
	data.Columns = list(data.columns.texts)
	return fill("chart", map[string]any{"ID": c.ID, "Packed": pack(data)})
}

// These types are the chart as JSON. script/types.d.ts describes them from the other side.
type (
	chartData struct {
		Switches []Switch    `json:"switches"`
		Views    []*viewData `json:"views"`
		Styles   []styleData `json:"styles"`
		Columns  []string    `json:"columns"`

		columns columns
		styles  []figure.Style
	}
	viewData struct {
		Name   string       `json:"name"`
		Title  string       `json:"title"`
		X      axisData     `json:"x"`
		Y      axisData     `json:"y"`
		Series []seriesData `json:"series"`
		Rules  []ruleData   `json:"rules"`
		Spans  []spanData   `json:"spans"`
		Empty  string       `json:"empty"`
		Flags  []string     `json:"flags"`

		Intervals  bool     `json:"intervals"`
		Categories []string `json:"categories"`
		Beyond     string   `json:"beyond"`
	}
	axisData struct {
		Label       string  `json:"label"`
		Log         bool    `json:"log"`
		Whole       bool    `json:"whole"`
		Loose       bool    `json:"loose"`
		Floor       float64 `json:"floor"`
		FloorLabel  string  `json:"floorLabel"`
		FloorIsZero bool    `json:"floorIsZero"`
	}
	seriesData struct {
		Label   string   `json:"label"`
		Style   int      `json:"style"`
		Keep    []string `json:"keep"`
		Runaway bool     `json:"runaway"`
		// Each of these is a column of x and one of y, or is absent.
		Points  []int `json:"points,omitempty"`
		Low     []int `json:"low,omitempty"`
		High    []int `json:"high,omitempty"`
		Marks   []int `json:"marks,omitempty"`
		Crosses []int `json:"crosses,omitempty"`
		Rings   []int `json:"rings,omitempty"`
	}
	styleData struct {
		Colour string       `json:"colour"`
		Dashes []float64    `json:"dashes"`
		Marker [][2]float64 `json:"marker"`
		Hollow bool         `json:"hollow"`
	}
	ruleData struct {
		Y     float64 `json:"y"`
		Label string  `json:"label"`
	}
	spanData struct {
		From  float64 `json:"from"`
		To    float64 `json:"to"`
		Label string  `json:"label"`
	}
)

func (c *chartData) view(v View) (data *viewData) {
	switch plot := v.Plot.(type) {
	case figure.Lines:
		data = c.lines(plot)
	case figure.Intervals:
		data = c.intervals(plot)
	default:
		return nil
	}
	data.Name, data.Flags = v.Name, v.Flags
	for i, flags := range v.Keep {
		data.Series[i].Keep = flags
	}
	return data
}

func (c *chartData) lines(l figure.Lines) *viewData {
	v := &viewData{Title: l.Title, X: axisOf(l.X), Y: axisOf(l.Y), Empty: l.Empty, Series: []seriesData{}, Rules: []ruleData{}, Spans: []spanData{}}
	for _, rule := range l.Rules {
		v.Rules = append(v.Rules, ruleData{rule.Y, rule.Label})
	}
	for _, span := range l.Spans {
		v.Spans = append(v.Spans, spanData{min(span.From, math.MaxFloat64), min(span.To, math.MaxFloat64), span.Label})
	}
	for _, s := range l.Series {
		data := c.series(s)
		if s.End != nil && s.End.Open {
			data.Rings = c.columns.add([]figure.Point{s.End.Point})
		} else if s.End != nil {
			data.Crosses = c.columns.add([]figure.Point{s.End.Point})
		}
		v.Series = append(v.Series, data)
	}
	return v
}

func (c *chartData) series(s figure.Series) seriesData {
	return seriesData{
		Label: s.Label, Style: c.style(s.Style), Runaway: s.Runaway,
		Points: c.columns.add(s.Points), Low: c.columns.add(s.Low), High: c.columns.add(s.High), Marks: c.columns.add(s.Marks),
	}
}

// intervals gives each category its number as x, unless the categories are numbers themselves.
func (c *chartData) intervals(p figure.Intervals) *viewData {
	v := c.lines(figure.Lines{Title: p.Title, X: p.Scale, Y: p.Y, Rules: []figure.Rule{{Y: p.Target, Label: "ε"}}})
	v.Intervals, v.Beyond = true, p.Beyond
	order, at := make([]int, len(p.X.Values)), slices.Clone(p.At)
	for i := range order {
		order[i] = i
		if p.At == nil {
			at = append(at, float64(i))
		}
	}
	if p.At == nil {
		v.X, v.Categories = axisData{Label: p.X.Label}, p.X.Values
	}
	slices.SortFunc(order, func(i, k int) int { return cmp.Compare(at[i], at[k]) })
	for _, s := range p.Series {
		curve := figure.Series{Label: s.Label, Style: s.Style}
		var crosses, rings []figure.Point
		for _, i := range order {
			e := s.Estimates[i]
			if math.IsNaN(e.Mid) {
				continue
			}
			curve.Points = append(curve.Points, figure.Point{X: at[i], Y: e.Mid})
			curve.Low = append(curve.Low, figure.Point{X: at[i], Y: e.Low})
			curve.High = append(curve.High, figure.Point{X: at[i], Y: e.High})
			if e.Beyond && !math.IsInf(e.Mid, 1) {
				crosses = append(crosses, figure.Point{X: at[i], Y: math.Inf(1)})
			}
			if e.Open {
				rings = append(rings, figure.Point{X: at[i], Y: e.Mid})
			}
		}
		data := c.series(curve)
		data.Crosses, data.Rings = c.columns.add(crosses), c.columns.add(rings)
		v.Series = append(v.Series, data)
	}
	return v
}

func axisOf(a figure.Axis) axisData {
	return axisData{a.PlainLabel(), a.Log, a.Whole, a.Loose, min(a.Floor, math.MaxFloat64), a.FloorLabel, a.FloorIsZero}
}

func (c *chartData) style(s figure.Style) int {
	if i := slices.Index(c.styles, s); i >= 0 {
		return i
	}
	marker, hollow := s.Marker()
	c.styles = append(c.styles, s)
	c.Styles = append(c.Styles, styleData{s.Hex(), list(s.Dashes()), marker, hollow})
	return len(c.styles) - 1
}
