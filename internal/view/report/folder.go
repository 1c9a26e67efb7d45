package report

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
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

	curves map[string]*curve
	offset int64  // of the first byte of the trace not yet read
	tail   []byte // the bytes before offset, by which to tell that the trace was rewritten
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
	if err = f.readTrace(ctx, path); err != nil {
		f.curves, f.offset, f.tail = nil, 0, nil
	}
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
			f.curves, f.offset, f.tail = nil, 0, nil
			return usage.Errorf("%s holds a method that %s does not list: the two are not from one run", path, record.SummaryFile)
		}
	}
	return nil
}

func (f *folder) readTrace(ctx context.Context, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if now, err := before(file, f.offset); f.curves == nil || err != nil || !bytes.Equal(now, f.tail) {
		f.curves, f.offset = map[string]*curve{}, 0
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	for f.tail = nil; end > f.offset; { // back to the end of the last whole line
		last, err := before(file, end)
		if err != nil {
			return err
		}
		newline := bytes.LastIndexByte(last, '\n')
		if end -= int64(len(last) - newline - 1); newline >= 0 {
			break
		}
	}
	if f.tail, err = before(file, end); err != nil {
		return err
	}
	var method string
	var c *curve
	rows := patientReader{ctx, io.NewSectionReader(file, f.offset, end-f.offset)}
	f.offset = end
	return record.ReadTrace(rows, path, func(row record.Row) {
		if c == nil || row.Method != method {
			method = row.Method
			label := string([]rune(method)) // JSON has made it valid UTF-8 in the summary
			if f.curves[label] == nil {
				f.curves[label] = &curve{judged: Measured(f.summary.Measure), target: f.summary.Eps}
			}
			c = f.curves[label]
		}
		c.add(row)
	})
}

// before returns some rows' worth of the bytes that end at offset.
func before(file *os.File, offset int64) ([]byte, error) {
	data := make([]byte, min(offset, 4096))
	_, err := file.ReadAt(data, offset-int64(len(data)))
	return data, err
}

// A patientReader reads until its context ends.
type patientReader struct {
	ctx context.Context
	r   io.Reader
}

func (p patientReader) Read(b []byte) (int, error) {
	if err := p.ctx.Err(); err != nil {
		return 0, err
	}
	return p.r.Read(b)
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

// readNodes reads spans.json and nodes.csv, which a run has only once it has ended.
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
	err := record.ReadNodes(f.dir, func(row record.NodeRow) {
		if label := string([]rune(row.Method)); named[row.Node] || f.picture != nil && row.Node < f.picture.Shown {
			if f.nodes[label] == nil {
				f.nodes[label] = map[int]record.NodeRow{}
			}
			f.nodes[label][row.Node] = row
		}
	})
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// straggles reports whether a node is slowed, which it is for every method alike.
func (f *folder) straggles(node int) bool {
	for _, rows := range f.nodes {
		if rows[node].Slowdown > 1 {
			return true
		}
	}
	return false
}
