package experiment

import (
	"encoding/json"
	"io"
	"os"
	"slices"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/node"
)

// track has the first of a method's fresh nodes write down their first rounds.
func (s *setup) track(a *agents) {
	if s.folder == nil || !s.timed() {
		return
	}
	tracks := make([]record.Track, min(len(a.nodes), node.Tracked))
	for i := range tracks {
		tracks[i] = record.Track{Node: i, Name: s.nodeName(i)}
		a.nodes[i].Track(&tracks[i])
	}
	own := record.MethodSpans{Method: a.method.label, Tracks: tracks}
	if i := slices.IndexFunc(s.spans.Methods, func(m record.MethodSpans) bool { return m.Method == own.Method }); i >= 0 {
		s.spans.Methods[i] = own
	} else {
		s.spans.Methods = append(s.spans.Methods, own)
	}
}

func (s *setup) timed() bool { return s.model.Delayed || !s.model.Lockstep() }

func (s *setup) nodeName(i int) string {
	if names := s.nodeNames(); names != nil {
		return names[i]
	}
	return strconv.Itoa(i)
}

// recallSpans takes up the tracks of an earlier attempt, whose first rounds are not run again.
func (s *setup) recallSpans() {
	if record.ReadJSON(s.folder.Path(record.SpansFile), &s.spans) != nil {
		s.spans = record.Spans{}
	}
	if _, err := os.Stat(s.folder.Path(record.TimelineFile)); err == nil {
		s.config.Timeline = true
	}
}

// writeSpans is called while the nodes stand still.
func (s *setup) writeSpans() error {
	if s.spans.Format = record.Format; len(s.spans.Methods) == 0 {
		return nil
	}
	write := func(name string, value any) error {
		return record.WriteFile(s.folder.Path(name), func(w io.Writer) error { return json.NewEncoder(w).Encode(value) })
	}
	if err := write(record.SpansFile, s.spans); err != nil || !s.config.Timeline {
		return err
	}
	return write(record.TimelineFile, record.TraceEvents(s.spans))
}
