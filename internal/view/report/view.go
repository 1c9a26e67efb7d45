package report

import (
	"math"
	"slices"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/note"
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
	Methods  []*method
	Terms    Terms
	Judged   judge.Quantity // the run's measure
	Floor    float64        // of that
	Timed    bool           // whether virtual time passes
	Headline []string
	Costs    costTable

	Plots      []drawing
	Cut        bool // some curve goes on beyond its plot
	Picture    *record.Picture
	Rounds     []drawing // the network, one to a round, so that a narrow page can fold them
	FreshLinks bool
	Stragglers bool      // some are in the picture
	Shaded     []drawing // the nodes by their error, one to a method
	Timelines  []timeline
	others     []drawing // those in one figure each, for the files

	Slow string // names the stragglers

	Live     bool
	Scripted bool // the page is for a browser that runs its script
}

// A method is one line of the tables and one curve of each plot.
type method struct {
	Label         string
	Status        string
	Run           *record.Run // nil until it has ended
	Last          *record.Row // nil until it has begun
	Swatch        drawing
	judge.Finding // on its rows so far

	style    figure.Style
	curve    *judge.Curve
	outlines [judge.Quantities][]record.Row
}

func newView(f *folder) *view {
	v := &view{Summary: f.summary, Live: f.live, Terms: Terms{}.With(f.summary.Problem), Judged: judge.Measured(f.summary.Measure)}
	for i, style := range Styles(f.summary.Methods) {
		m := newMethod(f, f.summary.Methods[i], style)
		v.Methods = append(v.Methods, m)
		v.Timed = v.Timed || m.Last != nil && m.Last.Time > 0
	}
	v.Floor = v.floor(v.Judged)
	v.Costs = v.costs()
	v.Headline = v.headline()
	return v
}

// draw adds the figures.
func (v *view) draw(f *folder, c Choice) *view {
	v.Slow = nameStragglers(f.stragglers)
	v.drawPlots(c)
	v.drawNetwork(f, c)
	v.drawTimelines(f, c)
	return v
}

func newMethod(f *folder, label string, style figure.Style) *method {
	m := &method{Label: label, Swatch: newDrawing("", "", style), style: style, curve: &judge.Curve{}}
	if c := f.curves[label]; c != nil {
		m.curve, m.Last = c, new(c.Last())
	}
	i := slices.IndexFunc(f.summary.Runs, func(r record.Run) bool { return r.Method == label })
	// Rows beyond a method's end mean that a resume has taken it up again.
	if i >= 0 && f.summary.Runs[i].Iterations >= m.curve.Last().Iteration {
		m.Run = &f.summary.Runs[i]
		m.Status = string(m.Run.Status)
		m.Last = new(record.LastRow(*m.Run))
		m.Finding = m.curve.JudgeStored(f.summary.Problem, m.Run)
		return m
	}
	m.Finding = m.curve.Judge(f.summary.Problem)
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

// has reports whether the method has ended with a note of that kind.
func (m *method) has(kind note.Kind) bool {
	return m.Run != nil && slices.ContainsFunc(m.Run.NoteFacts, func(n note.Note) bool { return n.Kind == kind })
}

// hasNoRounds reports whether the method's column of rounds counts exchanges.
func (m *method) hasNoRounds() bool { return m.has(note.NoRounds) }

// sure reports whether the method has enough rows to tell a stall from a slow fall.
func (m *method) sure() bool { return m.curve.Rows() > 0 && !m.FewRows }

// Evidence is what the table shows beside the verdict.
func (m *method) Evidence() string {
	switch {
	case m.has(note.Dip):
		return "on a dip"
	case m.Verdict == record.VerdictStalled && m.sure():
		return "near " + Short(m.Floor)
	case m.Verdict == record.VerdictFalling && m.sure() && m.Tenfold < 1e12:
		return "tenfold in " + Counted(int(math.Ceil(spec.Rounded(m.Tenfold))), "iteration")
	}
	return ""
}

// Running reports whether some method is still going.
func (v *view) Running() bool { return len(v.withStatus(running)) > 0 }

func (v *view) figures() []drawing { return slices.Concat(v.Plots, v.others) }

// begun returns the methods that have a row.
func (v *view) begun() []*method {
	return where(v.Methods, func(m *method) bool { return m.curve.Rows() > 0 })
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
func (v *view) Remarks() []note.Shared {
	var text string
	switch p := v.Problem; {
	case p.Saddle: // its gap owes nothing to our solver
	case p.FStarError == nil:
		text = "No bound on the error of f* is known: the least subgradient where it was taken has norm " +
			Short(p.FStarResidual) + ". Every gap may be too small by that error."
	case *p.FStarError > 1e-13*math.Abs(p.FStar) && *p.FStarError >= v.floor(judge.Gap):
		text = "f* is certified only to within " + Short(*p.FStarError) + ", so no smaller gap can be told from zero."
	}
	all := slices.DeleteFunc(record.AllNotes(v.Summary), func(n note.Shared) bool { return note.InHeadline(n.Kind) })
	if text != "" {
		all = slices.Insert(all, 0, note.Shared{Note: note.New(note.Optimum, "text", text)})
	}
	return all
}

// Figures returns the quantities that some method's last row has.
func (v *view) Figures() (known []judge.Quantity) {
	for q := range judge.Quantities {
		if q == judge.Gap || q == judge.Consensus || slices.ContainsFunc(v.Methods, func(m *method) bool { return m.Last != nil && !math.IsNaN(q.Of(m.Last)) }) {
			known = append(known, q)
		}
	}
	return known
}

// Figure writes one of them.
func (v *view) Figure(q judge.Quantity, row *record.Row) string {
	switch value := q.Of(row); {
	case math.IsNaN(value):
		return "–"
	case q == judge.Accuracy:
		return strconv.FormatFloat(value, 'f', 4, 64)
	case q != judge.Consensus && value <= v.floor(q): // its digits, and its sign, are rounding
		return "≤ " + Short(v.floor(q))
	default:
		return Short(value)
	}
}

// GapOf writes the gap in a row.
func (v *view) GapOf(row *record.Row) string { return v.Figure(judge.Gap, row) }
