package sweep

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// Results are what a sweep's folder holds, in order of cell and then of seed.
type Results struct {
	*Sweep
	Finished []*Result
	Searches []Search // those that are finished
	Missing  []Run    // of an unfinished search, only the next is known
	Damage   []error  // of the files whose runs count as missing
	Outdated int      // of the Missing: they are from an earlier release, and would not compare with the later runs
	Changes  Changes  // the rules that differ for those

	dir string
}

// A Collector reads one sweep's folder, as often as it is asked to. It reads a finished run's file only once.
type Collector struct {
	finished sync.Map // by Run
}

// Collect reads the sweep in dir and its finished runs.
func (c *Collector) Collect(ctx context.Context, dir string) (*Results, error) {
	s, err := Read(dir)
	if err != nil {
		return nil, err
	}
	all, id := &Results{Sweep: s, dir: dir, Changes: Changes{}}, s.id()
	tasks := make([]struct {
		results     []*Result
		done        bool
		lacking     *Run    // the run that it needs next, if that has no file to go by
		outdated    *Result // in that run's file
		damage, err error
	}, s.Tasks())
	cores.Split(len(tasks), func(i int) {
		t := &tasks[i]
		t.results, t.done, t.err = s.follow(s.task(i), func(r Run) (result *Result, err error) {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if known, ok := c.finished.Load(r); ok {
				return known.(*Result), nil
			}
			result, t.damage, err = s.readResult(dir, id, r)
			if result != nil && s.outdated(result) {
				t.outdated, result = result, nil
			}
			if result == nil {
				t.lacking = &r
			} else if result.Error == "" {
				c.finished.Store(r, result)
			}
			return result, err
		})
	})
	for i, t := range tasks {
		switch {
		case t.err != nil:
			return nil, t.err
		case t.outdated != nil:
			all.Outdated++
			all.Changes.add(s.changesFor(t.outdated))
		case t.damage != nil:
			all.Damage = append(all.Damage, t.damage)
		case t.done && s.Breaking != nil:
			all.Searches = append(all.Searches, newSearch(s.task(i), t.results))
		}
		all.Finished = append(all.Finished, t.results...)
		if t.lacking != nil {
			all.Missing = append(all.Missing, *t.lacking)
		}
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

// header puts the varied settings before the other columns of a CSV file.
func header(axes []Axis, rest string) (line string) {
	for _, a := range axes {
		line += a.Column(rest) + ","
	}
	return line + rest
}

// varied returns a cell's values for a CSV file, each with its comma.
func (s *Sweep) varied(cell int) (cells string) {
	for i, k := range s.Place(cell) {
		cells += s.Axes[i].Cell(k) + ","
	}
	return cells
}

// start returns the run's varied settings and its seed, each with its comma.
func (all *Results) start(r Run) string {
	return all.at(r).varied(r.Cell) + strconv.FormatUint(all.Seed(r), 10) + ","
}

// WriteCSV writes results.csv.
func (all *Results) WriteCSV(w io.Writer) error {
	earlier, later := splitTraceLine(record.TraceHeader)
	figures := earlier + ",step,rounds_option,staleness_mean,staleness_max,waiting_share,average_drift,messages_dropped,messages_late" +
		later + ",event_worst_error,event_recovery_rounds,event_recovery_time,verdict"
	_, err := io.WriteString(w, header(all.at(Run{}).Axes, "seed,method,status"+figures+"\n"))
	var line []byte
	for _, r := range all.Finished {
		for _, o := range r.Outcomes {
			line = fmt.Appendf(line[:0], "%s%s,%s", all.start(r.Run), record.Cell(o.Method), record.Cell(string(o.Status)))
			o.Last.Method = ""
			if o.Status == Failed {
				line = append(line, strings.Repeat(",", strings.Count(figures, ","))...)
			} else {
				earlier, later := splitTraceLine(string(record.AppendRow(nil, o.Last)))
				line = append(appendConditions(append(line, earlier...), o.Summary), later...)
				for _, figure := range []record.Optional{o.Impact.Worst, o.Impact.RecoveryRounds, o.Impact.RecoveryTime} {
					line = record.AppendOptional(append(line, ','), figure)
				}
				line = append(line, ","+o.Verdict...)
			}
			if err == nil {
				_, err = w.Write(append(line, '\n'))
			}
		}
	}
	return err
}

// splitTraceLine parts the cells after the method's, each with the comma before it. The later ones are
// the columns that were added to the trace after results.csv had put its own behind the others.
func splitTraceLine(line string) (earlier, later string) {
	const earlierColumns = 14
	cells := strings.Split(strings.TrimSpace(line), ",")
	return "," + strings.Join(cells[1:earlierColumns], ","), "," + strings.Join(cells[earlierColumns:], ",")
}

// appendConditions appends the cells that come from a run's summary.
func appendConditions(line []byte, r record.Run) []byte {
	rounds := Options(r.Spec)["rounds"]
	if r.Certificate != nil {
		rounds = strconv.Itoa(r.Certificate.Rounds)
	}
	line = record.AppendOptional(append(line, ','), record.Optional{Value: r.Step, Known: r.Step != 0})
	line = fmt.Appendf(line, ",%s,%v,%d,%v,", record.Cell(rounds), r.Staleness.Mean, r.Staleness.Max, r.Waiting)
	line = record.AppendOptional(line, record.Optional{Value: r.Drift, Known: !math.IsNaN(r.Drift)})
	return fmt.Appendf(line, ",%d,%d", r.Dropped, r.Late)
}
