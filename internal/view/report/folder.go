package report

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A folder is what has been read of a run's files.
type folder struct {
	dir     string
	live    bool // whether the run is still writing them
	summary *record.Summary
	picture *record.Picture // nil if the folder has none
	spans   record.Spans
	nodes   map[string]map[int]record.NodeRow // by method, those that some figure shows or names
	// nodeLines counts each method's lines in nodes.csv. It is nil if there is no such file.
	nodeLines map[string]int

	stragglers record.Stragglers
	slow       map[int]bool // by node

	trace  traceReader
	logs   map[int]*traceReader // by method
	curves map[string]*judge.Curve
}

// read takes in the files, and of the trace only what is new since the last call.
func (f *folder) read(ctx context.Context) (err error) {
	if f.summary, err = record.ReadSummary(f.dir); err != nil {
		return err
	}
	if f.picture, err = readPicture(filepath.Join(f.dir, record.NetworkFile)); err != nil {
		return err
	}
	if err = f.readNodes(); err != nil {
		return fmt.Errorf("%w; remove it to build the report without it", err)
	}
	path := filepath.Join(f.dir, record.TraceFile)
	err = f.trace.read(ctx, path, f.summary)
	f.curves = maps.Clone(f.trace.curves)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, fs.ErrNotExist) && len(f.summary.Runs) == 0: // no method has begun
		return nil
	case err != nil:
		return usage.Errorf("%w", err)
	}
	for label := range f.curves {
		if !slices.Contains(f.summary.Methods, label) {
			f.trace = traceReader{}
			return usage.Errorf("%s holds a method that %s does not list: the two are not from one run", path, record.SummaryFile)
		}
	}
	if len(f.summary.Runs) < len(f.summary.Methods) {
		f.readLogs(ctx)
	}
	return ctx.Err()
}

// readLogs adds the methods that run beside an earlier one. Their rows reach the trace only when
// that has ended, and until then are in their logs.
func (f *folder) readLogs(ctx context.Context) {
	if f.logs == nil {
		f.logs = map[int]*traceReader{}
	}
	for i, label := range f.summary.Methods {
		if f.curves[label] != nil {
			continue
		}
		if f.logs[i] == nil {
			f.logs[i] = &traceReader{}
		}
		// A method that has not begun has no log, and the page can do without a damaged one.
		if f.logs[i].read(ctx, journal.LogPath(f.dir, i), f.summary) == nil && f.logs[i].curves[label] != nil {
			f.curves[label] = f.logs[i].curves[label]
		}
	}
}

func readPicture(path string) (*record.Picture, error) {
	var p record.Picture
	if err := record.ReadJSON(path, &p); errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	sound := 0 <= p.Shown && p.Shown <= min(p.Nodes, 10_000)
	for _, frame := range p.Frames {
		sound = sound && (len(frame.Positions) == 0 || len(frame.Positions) == p.Shown)
		for _, e := range frame.Edges {
			sound = sound && min(e[0], e[1]) >= 0 && max(e[0], e[1]) < p.Shown
		}
	}
	if !sound {
		return nil, usage.Errorf("%s is damaged: its edges or positions do not fit its nodes; remove it to build the report without the picture", path)
	}
	return &p, nil
}

// readNodes reads spans.json and nodes.csv. A run has the latter only once it has ended, and until then
// the picture says which nodes are stragglers.
func (f *folder) readNodes() error {
	f.spans, f.nodes = record.Spans{}, map[string]map[int]record.NodeRow{}
	if err := record.ReadJSON(filepath.Join(f.dir, record.SpansFile), &f.spans); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	named := map[int]bool{}
	for _, m := range f.spans.Methods {
		for _, track := range m.Tracks {
			named[track.Node] = true
			for _, span := range track.Spans {
				named[span.For] = true
			}
		}
	}
	var listed record.Stragglers
	f.slow = map[int]bool{}
	f.nodeLines = map[string]int{}
	err := record.ReadNodes(f.dir, func(row record.NodeRow) {
		label := string([]rune(row.Method))
		f.nodeLines[label]++
		if row.Slowdown > 1 && !f.slow[row.Node] {
			f.slow[row.Node] = true
			record.AddStraggler(&listed, record.Straggler{Node: row.Node, Name: row.Name})
		}
		if named[row.Node] || f.picture != nil && row.Node < f.picture.Shown {
			if f.nodes[label] == nil {
				f.nodes[label] = map[int]record.NodeRow{}
			}
			f.nodes[label][row.Node] = row
		}
	})
	if errors.Is(err, fs.ErrNotExist) {
		f.nodeLines = nil
	} else if err != nil {
		return err
	}
	if listed.Count == 0 && f.picture != nil {
		listed = f.picture.Stragglers
	}
	for _, s := range listed.First {
		f.slow[s.Node] = true
	}
	f.stragglers = listed
	return nil
}
