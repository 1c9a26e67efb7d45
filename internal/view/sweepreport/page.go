package sweepreport

import (
	_ "embed"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
	"github.com/gossiplab/gossiplab/internal/view/page"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

//go:embed page.html
var pageTemplate string

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{"short": report.Short}).Parse(pageTemplate))
})

// fill executes one of the templates of page.html, which can fail only by a mistake in it.
func fill(name string, data any) template.HTML {
	var out strings.Builder
	if err := templates().ExecuteTemplate(&out, name, data); err != nil {
		panic(err)
	}
	return template.HTML(out.String())
}

// pageData is what page.html shows. A part that is empty is left out.
type pageData struct {
	*Report
	Unfinished, Targeted, Hold, Events, Large bool
	Seeds                                     int
	Judged, Meaning, Version                  string
	Floor                                     float64

	Best, Rows, Levels, Runs                                  template.HTML
	BreakingChart, FrontierChart, CurvesChart, IntervalsChart template.HTML
	Breaking, Curves, Intervals, Maps                         []shownFigure
	UnequalTimes                                              bool
	Detail                                                    detail // of the runs' curves
	LaTeX                                                     string

	Varied, Shared []sweep.Axis
	Searched       *sweep.Range
}

// sections returns the body of the page. Without static figures it is quicker to make.
func (s *study) sections(r *Report, figures gallery, static bool) template.HTML {
	data := pageData{
		Report: r, Unfinished: s.unfinished, Targeted: len(s.eps) > 0, Hold: s.holds(), Events: s.impacts != nil && s.Breaking == nil,
		Seeds: s.Seeds, Judged: s.judged.String(), Meaning: s.terms.Meaning(s.judged), Floor: s.floor(s.judged),
		Varied: s.Axes, Searched: s.Breaking, Large: len(s.groups) > rowsAtOnce,
	}
	for _, key := range slices.Sorted(maps.Keys(s.Settings)) {
		if values := s.Settings[key]; !slices.Equal(values, []string{"false"}) {
			data.Shared = append(data.Shared, sweep.Axis{Key: key, Values: values})
		}
	}
	if len(s.Finished) == 0 {
		return fill("page", data)
	}
	data.Version = s.Finished[0].Version
	data.Rows = s.tablePicker("table-picker", page.Switch{Label: "Table", Options: []string{"medians"}}, []Table{r.Table})
	s.addCharts(&data, figures)
	if !s.unfinished {
		s.addAnswers(&data)
	}
	if static {
		room := max(mostBytes-len(fill("page", data)), leastFigureBytes)
		data.Breaking = show(figures.Breaking, &room)
		data.Intervals = show(figures.Intervals, &room)
		data.Curves = show(figures.Curves, &room)
		data.Maps = show(figures.Maps, &room)
	}
	return fill("page", data)
}

func (s *study) addCharts(data *pageData, figures gallery) {
	if figures.Curves != nil {
		data.CurvesChart = s.curvesChart().HTML()
	}
	if figures.Intervals != nil {
		which := switchOf("Result", figures.Intervals, func(d *drawing) string { return d.Title })
		data.IntervalsChart = s.chartOf("results-chart", which, figures.Intervals).HTML()
	}
	if s.Breaking == nil {
		return
	}
	var costs []*drawing
	for _, x := range s.allCosts() {
		costs = append(costs, s.costDrawing(x))
	}
	data.BreakingChart = s.chartOf("breaking-chart", s.costSwitch(s.allCosts()), costs).HTML()
	if frontier := figures.Breaking[1:]; len(frontier) > 0 {
		data.FrontierChart = s.chartOf("frontier-chart", page.Switch{Label: "Figure", Options: []string{"frontier"}}, frontier).HTML()
	}
}

// addAnswers adds the parts that a live page leaves until the sweep is done.
func (s *study) addAnswers(data *pageData) {
	data.Detail = s.detail()
	data.Runs = s.runsOfCells(data.Detail)
	if !data.Large {
		data.LaTeX = data.Table.latex()
	}
	if s.Breaking != nil {
		return
	}
	if len(s.groups) > len(s.labels) {
		criteria, first := s.criteria()
		by := switchOf("Best by", criteria, func(m measure) string { return m.Title })
		by.Start = first
		data.Best = page.Picker{ID: "best-picker", Switches: []page.Switch{by}, View: func(picked []int) template.HTML {
			return fill("best", map[string]any{"Lines": s.bests(criteria[picked[0]]), "Swatches": s.swatches()})
		}}.HTML()
		data.UnequalTimes = s.unequalTimes() != nil
	}
	if s.levels() != nil {
		costs := s.allCosts()
		if data.Large {
			costs = s.mainCosts()
		}
		var tables []Table
		for _, c := range costs {
			tables = append(tables, s.levelTable(c))
		}
		data.Levels = s.tablePicker("levels-picker", s.costSwitch(costs), tables)
	}
}

func (s *study) swatches() (swatches []template.HTML) {
	for _, style := range s.styles {
		swatches = append(swatches, template.HTML(figure.SVG(style))) // package figure escapes all its text
	}
	return swatches
}

// rowsAtOnce is how many rows of a table are shown together.
const rowsAtOnce = 200

// tablePicker shows one of the tables, which have the same rows. The switch has an option for each table.
func (s *study) tablePicker(id string, which page.Switch, tables []Table) template.HTML {
	count := len(tables[0].Rows)
	rows := page.Switch{Label: "Rows"}
	for first := 0; first < count; first += rowsAtOnce {
		rows.Options = append(rows.Options, fmt.Sprintf("%d to %d of %d", first+1, min(first+rowsAtOnce, count), count))
	}
	swatches := make([]template.HTML, len(s.styles))
	if count <= rowsAtOnce { // they would be most of a long table's size
		swatches = s.swatches()
	}
	return page.Picker{ID: id, Switches: []page.Switch{which, rows}, View: func(picked []int) template.HTML {
		t, first := tables[picked[0]], picked[1]*rowsAtOnce
		t.Rows = t.Rows[first:min(first+rowsAtOnce, count)]
		return fill("table", map[string]any{
			"Table": t, "Swatches": swatches, "Linked": !s.unfinished, "Count": count,
			"Stacked": len(t.Measures) > 4 || len(t.Measures) > 1 && len(t.Keys) > 1, // side by side, the intervals would push the last off the page
		})
	}}.HTML()
}

// The static figures get what the other sections leave of mostBytes. Those that do not fit stay in their files.
const mostBytes, leastFigureBytes = 4_500_000, 300_000

// A shownFigure is a drawing in the page.
type shownFigure struct {
	*drawing
	HTML template.HTML // empty if there was no room
	// Fallback says that a chart shows the same, so that only a browser with scripts off needs it.
	Fallback bool
}

// show takes the drawings' bytes from room.
func show(drawings []*drawing, room *int) (shown []shownFigure) {
	for _, d := range drawings {
		_, isMap := d.grid.Panels[0].(figure.Heat)
		f := shownFigure{drawing: d, Fallback: len(d.grid.Panels) == 1 && !isMap}
		if len(d.svg) <= *room {
			f.HTML = page.Figure{Name: d.Name, Caption: d.Title + " (" + d.Name + ".pdf)", Drawing: d.grid, SVG: d.svg}.HTML()
		}
		if len(f.HTML) > *room {
			f.HTML = ""
		}
		*room -= len(f.HTML)
		shown = append(shown, f)
	}
	return shown
}
