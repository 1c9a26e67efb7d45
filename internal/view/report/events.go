package report

import (
	"math"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// mostEventsShown bounds the events in a table or a figure. summary.json has them all.
const mostEventsShown = 20

func (v *view) shownEvents() []record.Event { return v.Events[:min(len(v.Events), mostEventsShown)] }

// An EventTable says what each event did to each method that has ended.
type EventTable struct {
	Headings []string
	Lines    [][]string // the first two cells are the event and the method
	Omitted  int        // events
}

// EventTable is empty for a run with no events.
func (v *view) EventTable() EventTable {
	t := EventTable{
		Headings: []string{"event", "method", v.Judged.String() + " before", "worst during", "worst after", "back after"},
		Omitted:  len(v.Events) - len(v.shownEvents()),
	}
	for k, e := range v.shownEvents() {
		for _, m := range v.Methods {
			if m.Run != nil && k < len(m.Run.Events) {
				t.Lines = append(t.Lines, append([]string{e.Spec, m.Label}, v.impactCells(m, k)...))
			}
		}
	}
	return t
}

func (v *view) impactCells(m *method, event int) []string {
	impact := m.Run.Events[event]
	cell := func(err record.Optional) string {
		switch {
		case !err.Known:
			return "–"
		case err.Value <= v.Floor:
			return "≤ " + Short(v.Floor)
		}
		return Short(err.Value)
	}
	return []string{cell(impact.Before), cell(impact.Worst), cell(impact.WorstAfter), v.recovery(m, event)}
}

func (v *view) recovery(m *method, event int) string {
	e, impact := v.Events[event], m.Run.Events[event]
	switch {
	case impact.Coarse && m.Verdict != record.VerdictDiverged:
		return "the rows are too far apart"
	case impact.RecoveryRounds.Known:
		text := Counted(int(impact.RecoveryRounds.Value), "round")
		if v.Timed {
			text += ", " + Short(impact.RecoveryTime.Value) + " s"
		}
		isLast := !slices.ContainsFunc(m.Run.Events, func(other record.Impact) bool { return other.To > impact.To })
		if isLast && m.Verdict == record.VerdictStalled { // perhaps because of this event
			text += "; ends stalled"
		}
		return text
	case m.Verdict == record.VerdictDiverged && impact.Before.Known:
		return "never"
	case e.Position(m.Last) <= e.End:
		return "the run ended first"
	case m.Verdict == record.VerdictStalled && m.sure():
		return "never"
	}
	return "not within the budget"
}

// markEvents shades the events on a plot whose x axis is in their own unit. On another axis each method
// meets them at a place of its own, so there its curve gets a mark at each start and end.
func (v *view) markEvents(lines *figure.Lines, p plot, drawn []*method) {
	for k, e := range v.shownEvents() {
		if e.Timed && p.x == Time || !e.Timed && p.x == Rounds {
			lines.Spans = append(lines.Spans, spanOf(e, 1))
			continue
		}
		for i, m := range drawn {
			if m.Run == nil || k >= len(m.Run.Events) || !m.Run.Events[k].Before.Known {
				continue
			}
			rows := m.outline(p.y)
			for _, iteration := range []int{m.Run.Events[k].From, m.Run.Events[k].To} {
				at := slices.IndexFunc(rows, func(row record.Row) bool { return row.Iteration >= iteration })
				if at >= 0 {
					lines.Series[i].Marks = append(lines.Series[i].Marks, figure.Point{X: p.x.Of(rows[at]), Y: p.y.Of(&rows[at])})
				}
			}
		}
	}
}

// spanOf returns the event on an axis that has scale of its units to one of the event's.
func spanOf(e record.Event, scale float64) figure.Span {
	kind, _, _ := strings.Cut(e.Spec, ":")
	return figure.Span{From: e.Start * scale, To: e.End * scale, Label: kind}
}

// timelineSpans returns the events on a timeline whose axis is in units of so many nanoseconds. One that
// goes by rounds is put from the first message sent in its first round, to the first sent after it.
func timelineSpans(events []record.Event, m record.MethodSpans, unit float64) (spans []figure.Span) {
	firstSent := func(round float64) float64 {
		first := math.Inf(1)
		for _, track := range m.Tracks {
			for _, message := range track.Messages {
				if float64(message.Round) >= round {
					first = min(first, float64(message.Sent)/1e9)
				}
			}
		}
		return first
	}
	for _, e := range events {
		if !e.Timed {
			e.Start, e.End = firstSent(e.Start), firstSent(e.End)
		}
		spans = append(spans, spanOf(e, 1e9/unit))
	}
	return spans
}
