package sweep

import (
	"context"
	"fmt"
	"io"
	"math/bits"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// evenRows bounds the rows that a thinned trace keeps at even spaces. It keeps at least half as many.
const evenRows = 128

// A thinner keeps a bounded part of one method's rows: some at even spaces, four to each doubling
// for a log axis, the first from which it stays at --eps, and the last.
type thinner struct {
	eps     float64
	measure record.Measure

	kept      []numbered
	count     int
	doublings int // the even rows are 1<<doublings apart
	met       int // the number of the first that stays at eps, or count
}

type numbered struct {
	record.Row
	number int
}

func (t *thinner) add(row record.Row) {
	if !(t.eps > 0 && record.Error(row, t.measure) <= t.eps) {
		t.met = t.count + 1
	}
	if t.count>>t.doublings == evenRows {
		t.doublings++
	}
	t.kept = slices.DeleteFunc(t.kept, func(r numbered) bool {
		zeros := bits.TrailingZeros(uint(r.number))
		return zeros < t.doublings && r.number>>zeros >= 8 && r.number != t.met
	})
	t.kept = append(t.kept, numbered{row, t.count})
	t.count++
}

// Traces reads a finished run's thinned rows again, in the order of its Outcomes. A large sweep's
// would not fit in memory together.
func (all *Results) Traces(r *Result) ([][]record.Row, error) {
	var e entry
	path := all.entryPath(all.dir, r.Run)
	if err := record.ReadJSON(path, &e); err != nil {
		return nil, err
	}
	traces, sound := e.traces()
	if !sound || len(traces) != len(r.Outcomes) {
		return nil, fmt.Errorf("%s changed while the report was made: make it again", path)
	}
	return traces, nil
}

// WriteCurves writes curves.csv.
func (all *Results) WriteCurves(ctx context.Context, w io.Writer) error {
	if _, err := io.WriteString(w, all.header("seed,"+record.TraceHeader)); err != nil {
		return err
	}
	for _, r := range all.Finished {
		if r.Error != "" {
			continue
		}
		traces, err := all.Traces(r)
		if err != nil {
			return err
		}
		var lines []byte
		start := all.start(r.Run)
		for _, row := range slices.Concat(traces...) {
			lines = record.AppendRow(append(lines, start...), row)
		}
		if _, err := w.Write(lines); err != nil {
			return err
		} else if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}
