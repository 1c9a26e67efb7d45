package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// The states of a method that has no entry in the summary.
const (
	running    = "running"
	queued     = "waiting"
	killed     = "unfinished"
	notStarted = "not run"
)

// A view is everything that the page of a run shows.
type view struct {
	*record.Summary
	Methods []*method
	Terms   Terms
	Judged  Quantity // the run's measure
	Floor   float64  // of that
	Timed   bool     // whether virtual time passes
	Verdict []string
	Costs   costTable

	Plots      []drawing
	Shown      Quantity // the error that they show
	ShownFloor float64
	Cut        bool // some curve goes on beyond its plot
	Picture    *record.Picture
	Rounds     []drawing // the network, one to a round, so that a narrow page can fold them
	FreshLinks bool
	Stragglers bool      // some are in the picture
	Shaded     []drawing // the nodes by their error, one to a method
	Timelines  []timeline
	others     []drawing // those in one figure each, for the files

	Live bool
}

// A method is one line of the tables and one curve of each plot.
type method struct {
	Label  string
	Status string
	Run    *record.Run // nil until it has ended
	Last   *record.Row // nil until it has begun
	Swatch drawing

	style figure.Style
	curve *curve
}

func newView(f *folder) *view {
	v := &view{Summary: f.summary, Live: f.live, Terms: Terms{}.With(f.summary.Problem), Judged: Measured(f.summary.Measure)}
	for i, style := range Styles(f.summary.Methods) {
		m := newMethod(f, f.summary.Methods[i], style)
		v.Methods = append(v.Methods, m)
		v.Timed = v.Timed || m.curve.last.Time > 0
	}
	v.Floor = v.floor(v.Judged)
	v.Costs = v.costs()
	v.Verdict = v.verdict()
	return v
}

// draw adds the figures.
func (v *view) draw(f *folder, c Choice) *view {
	v.drawPlots(c)
	v.drawNetwork(f, c)
	v.drawTimelines(f, c)
	return v
}

func newMethod(f *folder, label string, style figure.Style) *method {
	m := &method{Label: label, Swatch: newDrawing("", "", style), style: style, curve: &curve{}}
	if c := f.curves[label]; c != nil {
		m.curve, m.Last = c, &c.last
	}
	if i := slices.IndexFunc(f.summary.Runs, func(r record.Run) bool { return r.Method == label }); i >= 0 {
		// Rows beyond its end mean that a resume has taken it up again.
		if r := &f.summary.Runs[i]; r.Iterations >= m.curve.last.Iteration {
			m.Run, m.Status = r, string(r.Status)
			m.Last = new(record.LastRow(*r))
			return m
		}
	}
	switch {
	case f.live && m.Last != nil:
		m.Status = running
	case f.live:
		m.Status = queued
	case m.Last != nil:
		m.Status = killed
	default:
		m.Status = notStarted
	}
	return m
}

// complete reports whether the method ran to its end.
func (m *method) complete() bool { return m.Run != nil && m.Run.Status != record.Interrupted }

// runaway reports whether the method has diverged or, with no verdict yet, looks so.
func (m *method) runaway() bool {
	if m.complete() {
		return m.Run.Status == record.Diverged
	}
	last := Gap.Of(&m.curve.last)
	return math.IsInf(last, 1) || last > 1e3*math.Abs(m.curve.first.Gap)
}

func (v *view) figures() []drawing { return slices.Concat(v.Plots, v.others) }

func (v *view) html() ([]byte, error) {
	final := !slices.ContainsFunc(v.Methods, func(m *method) bool {
		return !m.complete() || m.curve.last.Iteration < m.Run.Iterations
	})
	return page{Title: v.Problem.Data, Body: "run", Data: v, Updating: v.Live && !final}.html()
}

// Ended returns the methods that have an entry in the summary.
func (v *view) Ended() []*method {
	return slices.DeleteFunc(slices.Clone(v.Methods), func(m *method) bool { return m.Run == nil })
}

// Faults reports whether any message was delayed, lost or stale.
func (v *view) Faults() bool {
	return slices.ContainsFunc(v.Ended(), func(m *method) bool {
		return m.Run.Dropped > 0 || m.Run.Late > 0 || m.Run.Staleness.Max > 0 || m.Run.Waiting > 0
	})
}

// Batches reports whether some method's gradients read only a part of the rows, so that
// their count alone would mislead.
func (v *view) Batches() bool {
	return slices.ContainsFunc(v.Ended(), func(m *method) bool {
		return m.Run.RowsUsed > 0 && v.Passes(m) < 0.9*float64(m.Run.Gradients)
	})
}

// Passes returns how many times over an ended method read the data.
func (v *view) Passes(m *method) float64 { return float64(m.Run.RowsUsed) / float64(v.Problem.Rows) }

// Remarks returns the notes on the run and on each method, with ours on the optimum first.
func (v *view) Remarks() []string {
	var notes []string
	switch p := v.Problem; {
	case p.Saddle: // its gap owes nothing to our solver
	case p.FStarError == nil:
		notes = append(notes, "No bound on the error of f* is known: the least subgradient where it was taken has norm "+
			short(p.FStarResidual)+". Every gap may be too small by that error.")
	case *p.FStarError > 1e-13*math.Abs(p.FStar) && *p.FStarError >= v.floor(Gap):
		notes = append(notes, "f* is certified only to within "+short(*p.FStarError)+", so no smaller gap can be told from zero.")
	}
	var runs []record.Run
	for _, m := range v.Ended() {
		runs = append(runs, *m.Run)
	}
	return slices.Concat(notes, v.Notes, record.GatherNotes(runs))
}

// Figures returns the quantities that some method's last row has.
func (v *view) Figures() (known []Quantity) {
	for q := range Quantity(len(quantities)) {
		if q == Gap || q == Consensus || slices.ContainsFunc(v.Methods, func(m *method) bool { return m.Last != nil && !math.IsNaN(q.Of(m.Last)) }) {
			known = append(known, q)
		}
	}
	return known
}

// Figure writes one of them.
func (v *view) Figure(q Quantity, row *record.Row) string {
	switch value := q.Of(row); {
	case math.IsNaN(value):
		return "–"
	case q == Accuracy:
		return strconv.FormatFloat(value, 'f', 4, 64)
	default:
		return short(value)
	}
}

// OnFloor reports whether the row's error is at the precision floor.
func (v *view) OnFloor(q Quantity, row *record.Row) bool {
	return q == v.Judged && q.Of(row) <= v.Floor
}
