package sweep

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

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
	if _, err := io.WriteString(w, header(all.at(Run{}).Axes, "seed,"+record.TraceHeader)); err != nil {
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
