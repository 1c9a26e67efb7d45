package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// A timeline is one method's first rounds.
type timeline struct {
	Method  string
	Drawing drawing
	Blame   string // whom the nodes waited for
}

// The kinds of bar.
const (
	computing = iota
	waiting
	waitingForStraggler
	listening
	stopped
)

var barKinds = []figure.BarKind{
	computing:           {Label: "computing", Colour: 0, Strength: 1},
	waiting:             {Label: "waiting for the node named", Colour: 5, Strength: 0.3},
	waitingForStraggler: {Label: "waiting for a straggler", Colour: 1, Strength: 0.6},
	listening:           {Label: "listening for one tick", Colour: 4, Strength: 0.25},
	stopped:             {Label: "stopped", Colour: 3, Strength: 0.6},
}

// drawTimelines gives the page every method's, and a file to the first that the options choose.
func (v *view) drawTimelines(f *folder, c Choice) {
	for _, m := range f.spans.Methods {
		i := slices.Index(v.Summary.Methods, m.Method)
		if t, blame := f.timeline(m); len(t.Lanes) > 0 {
			v.Timelines = append(v.Timelines, timeline{m.Method, newDrawing(fmt.Sprint(timelineFigure, "-", i+1), "", t), blame})
		}
	}
	if i := slices.IndexFunc(v.Timelines, func(t timeline) bool { return c.Draws(t.Method) }); i >= 0 {
		first := v.Timelines[i].Drawing
		first.Name = timelineFigure + c.subsetSuffix()
		v.others = append(v.others, first)
	}
}

func (f *folder) timeline(m record.MethodSpans) (t figure.Timeline, blame string) {
	known := map[int]string{}
	for _, s := range f.stragglers.First {
		known[s.Node] = s.Name
	}
	for _, track := range m.Tracks {
		known[track.Node] = track.Name
	}
	name := func(node int) string { return cmp.Or(f.nodes[m.Method][node].Name, known[node], strconv.Itoa(node)) }
	var ends []int64
	for _, track := range m.Tracks {
		if n := len(track.Spans); n > 0 && track.Spans[n-1].End > 0 {
			ends = append(ends, track.Spans[n-1].End)
		}
	}
	if len(ends) == 0 {
		return t, ""
	}
	// Where nodes do not wait, a straggler's first rounds last many times as long as the others'.
	slices.Sort(ends)
	middle := ends[(len(ends)-1)/2]
	end, unit, symbol := min(ends[len(ends)-1], middle+middle/3), 1e6, "ms"
	if end >= 2e9 {
		unit, symbol = 1e9, "s"
	}
	t = figure.Timeline{Title: m.Method, X: figure.Axis{Label: "Virtual time (" + symbol + ")", To: float64(end) / unit}, Kinds: barKinds}
	t.Spans = timelineSpans(f.summary.Events[:min(len(f.summary.Events), mostEventsShown)], m, unit)
	waited, all := map[int]int64{}, int64(0)
	for _, track := range m.Tracks {
		lane := figure.Lane{Label: track.Name}
		if f.straggles(track.Node) {
			lane.Label += " (straggler)"
		}
		for _, span := range track.Spans {
			bar := figure.Bar{From: float64(span.Start) / unit, To: float64(min(span.End, end)) / unit}
			switch {
			case span.Start >= end:
				continue
			case span.Activity == record.Listening:
				bar.Kind = listening
			case span.Activity == record.Stopped:
				bar.Kind = stopped
			case span.Activity == record.Waiting:
				length := min(span.End, end) - span.Start
				bar.Kind, all = waiting, all+length
				if span.For >= 0 {
					bar.Text, waited[span.For] = name(span.For), waited[span.For]+length
				}
				if f.straggles(span.For) {
					bar.Kind = waitingForStraggler
				}
			}
			lane.Bars = append(lane.Bars, bar)
		}
		t.Lanes = append(t.Lanes, lane)
	}
	return t, f.blame(waited, all, name)
}
