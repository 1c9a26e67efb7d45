package experiment

import (
	"cmp"
	"encoding/json"
	"io"
	"os"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/node"
)

// startTracks has the first of the method's nodes write down their first rounds, if there is to be a timeline.
func (d *driver) startTracks() {
	s, nodes := d.setup, d.observer.nodes
	if s.folder == nil || !s.network.model.Timed() || !d.method.hasRounds() {
		return
	}
	d.tracks = make([]record.Track, min(len(nodes), node.Tracked))
	for i := range d.tracks {
		d.tracks[i] = record.Track{Node: i, Name: s.problem.nodeName(i)}
		nodes[i].Track(&d.tracks[i])
	}
}

// resumeTracks has restored nodes go on with the tracks of their checkpoint.
func (d *driver) resumeTracks(saved []record.Track) {
	d.tracks = saved
	for i := range d.tracks {
		d.observer.nodes[i].Track(&d.tracks[i])
	}
}

// openTracks returns the tracks if a node still adds to one. After that, spans.json has them for good.
func (d *driver) openTracks() []record.Track {
	tracking := func(n *node.Node) bool { return n.Snapshot().Tracking }
	if slices.ContainsFunc(d.observer.nodes[:len(d.tracks)], tracking) {
		return d.tracks
	}
	return nil
}

// recallSpans takes up the tracks of an earlier attempt, whose first rounds are not run again.
func (out *output) recallSpans() {
	s := out.setup
	out.spans = map[string]record.MethodSpans{}
	if s.folder == nil {
		return
	}
	var earlier record.Spans
	if record.ReadJSON(s.folder.Path(record.SpansFile), &earlier) == nil {
		for _, m := range earlier.Methods {
			out.spans[m.Method] = m
		}
	}
	if _, err := os.Stat(s.folder.Path(record.TimelineFile)); err == nil {
		s.config.Timeline = true
	}
}

// saveTracks writes a method's tracks as they are now, while its nodes stand still. Nodes only
// append to a track, so a shallow copy stays as it is when they go on.
func (out *output) saveTracks(label string, tracks []record.Track) error {
	if tracks == nil {
		return nil
	}
	out.mu.Lock()
	defer out.mu.Unlock()
	out.spans[label] = record.MethodSpans{Method: label, Tracks: slices.Clone(tracks)}
	return out.writeSpans()
}

func (out *output) allSpans() record.Spans {
	spans := record.Spans{Format: record.Format}
	for _, m := range out.setup.methods {
		if own, ok := out.spans[m.Label]; ok {
			spans.Methods = append(spans.Methods, own)
		}
	}
	return spans
}

func (out *output) writeSpans() error {
	spans := out.allSpans()
	if len(spans.Methods) == 0 {
		return nil
	}
	return cmp.Or(out.writeCompact(record.SpansFile, spans), out.writeTimeline())
}

// writeTimeline writes timeline.json if it was asked for. It does so even before there are any tracks, since
// that file is what tells a resume that it was asked for.
func (out *output) writeTimeline() error {
	if !out.setup.config.Timeline {
		return nil
	}
	return out.writeCompact(record.TimelineFile, record.TraceEvents(out.allSpans()))
}

func (out *output) writeCompact(name string, value any) error {
	return record.WriteFile(out.setup.folder.Path(name), func(w io.Writer) error { return json.NewEncoder(w).Encode(value) })
}
