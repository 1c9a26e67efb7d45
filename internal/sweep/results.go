package sweep

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// Results are what a sweep's folder holds, in order of cell and then of seed.
type Results struct {
	*Sweep
	Finished []*Result
	Missing  []Run
	Damage   []error // of the files whose runs count as missing
}

// Collect reads the sweep in dir and its finished runs.
func Collect(ctx context.Context, dir string) (*Results, error) {
	s, err := Read(dir)
	if err != nil {
		return nil, err
	}
	all, id := &Results{Sweep: s}, s.id()
	for i := range s.Cells() * s.Seeds {
		r := Run{i / s.Seeds, i % s.Seeds}
		result, damage, err := s.readResult(dir, id, r)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case err != nil:
			return nil, err
		case result != nil:
			all.Finished = append(all.Finished, result)
			continue
		case damage != nil:
			all.Damage = append(all.Damage, damage)
		}
		all.Missing = append(all.Missing, r)
	}
	return all, nil
}

// Column returns the heading of an axis in a CSV file whose other headings are taken.
func (a Axis) Column(taken string) string {
	if slices.Contains(strings.Split(strings.TrimSpace(taken), ","), a.Key) {
		return a.Key + "_setting"
	}
	return record.Cell(a.Key)
}

// Cell returns one of the axis's values for a CSV file, where -1 must stay a number.
func (a Axis) Cell(k int) string {
	if _, ok := Number(a.Values[k]); ok && !strings.ContainsAny(a.Values[k], "hms") {
		return a.Values[k]
	}
	return record.Cell(a.Values[k])
}

// WriteCSV writes results.csv.
func (all *Results) WriteCSV(w io.Writer) error {
	figures := strings.TrimPrefix(record.TraceHeader, "method")
	header := "seed,method,status" + figures
	var line []byte
	for _, a := range all.Axes {
		line = append(line, a.Column(header)+","...)
	}
	_, err := w.Write(append(line, header...))
	for _, r := range all.Finished {
		var start string
		for i, k := range all.Place(r.Cell) {
			start += all.Axes[i].Cell(k) + ","
		}
		start += strconv.FormatUint(all.Seed(r.Run), 10)
		for _, o := range r.Outcomes {
			line = fmt.Appendf(line[:0], "%s,%s,%s", start, record.Cell(o.Method), record.Cell(string(o.Status)))
			if o.Last.Method = ""; o.Status == Failed {
				line = append(line, strings.Repeat(",", strings.Count(figures, ","))+"\n"...)
			} else {
				line = record.AppendRow(line, o.Last)
			}
			if err == nil {
				_, err = w.Write(line)
			}
		}
	}
	return err
}
