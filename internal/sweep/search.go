package sweep

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A search first tries the ends of a few equal intervals. Each further try halves one of them.
const (
	intervals  = 5
	mostTries  = 14
	mostValues = intervals<<(mostTries-intervals-1) + 1
)

// firstRungs returns the places, among the range's values, of those that every search tries.
func (r *Range) firstRungs() (rungs []int) {
	for i := range intervals + 1 {
		rungs = append(rungs, i*(len(r.values)-1)/intervals)
	}
	return slices.Compact(rungs)
}

// next returns the value to try, given whether each of those tried so far held. It depends on nothing
// else, so any process can follow a search again from the files of its runs.
func (r *Range) next(held map[int]bool) (rung int, more bool) {
	for _, rung := range r.firstRungs() {
		if _, tried := held[rung]; !tried {
			return rung, true
		}
	}
	lastHeld := -1
	for rung := range r.values {
		holds, tried := held[rung]
		if holds {
			lastHeld = rung
		} else if tried {
			return (lastHeld + rung) / 2, rung > lastHeld+1
		}
	}
	return 0, false
}

// follow gets the runs of one task in turn: the task itself, or each run that its search chooses. It
// is not done if get returns no result, or one that failed. The results are in the order of the range.
func (s *Sweep) follow(task Run, get func(Run) (*Result, error)) (results []*Result, done bool, err error) {
	held := map[int]bool{}
	for r, more := task, true; more; {
		result, err := get(r)
		if result == nil || err != nil {
			return results, false, err
		}
		results = append(results, result)
		slices.SortFunc(results, func(a, b *Result) int { return a.Rung - b.Rung })
		if result.Error != "" || s.Breaking == nil {
			return results, result.Error == "", nil
		}
		held[r.Rung] = result.holds()
		r.Rung, more = s.Breaking.next(held)
	}
	return results, true, nil
}

// Unfinished is a search's verdict on a run that met ε but did not outlast its events. That run has
// not shown that the method survives them.
const Unfinished record.Verdict = "unfinished"

// verdict is that of the one method in a run of a search.
func (r *Result) verdict() record.Verdict {
	o := r.Outcomes[0]
	if o.Verdict == record.VerdictReached && o.Impact.Unfinished {
		return Unfinished
	}
	return o.Verdict
}

func (r *Result) holds() bool { return r.verdict() == record.VerdictReached }

// A Search is the finished search for one method's breaking point, in one cell with one seed.
type Search struct {
	Run
	Held  []*Result // the runs before the first that did not hold, in the order of the range
	Fails *Result   // that one, or nil if all held
	Again *Result   // the first after it that did hold, or nil
}

func newSearch(task Run, results []*Result) Search {
	s := Search{Run: task}
	for _, r := range results {
		switch {
		case s.Fails == nil && r.holds():
			s.Held = append(s.Held, r)
		case s.Fails == nil:
			s.Fails = r
		case s.Again == nil && r.holds():
			s.Again = r
		}
	}
	return s
}

// Holds returns the last run that held before any failed, or nil if the first one failed.
func (s Search) Holds() *Result {
	if len(s.Held) == 0 {
		return nil
	}
	return s.Held[len(s.Held)-1]
}

// Verdict is that of the first run that did not hold, or reached if all did.
func (s Search) Verdict() record.Verdict { return cmp.Or(s.Fails, s.Holds()).verdict() }

// Cell returns a run's value for a CSV file, with a duration in seconds. It is empty for no run.
func (r *Range) Cell(result *Result) string {
	if result == nil {
		return ""
	}
	value := r.Value(result.Rung)
	if sizes, unit, _ := Sizes(value); unit == Seconds {
		return spec.Format(sizes[0])
	}
	return value
}

// WriteBreakingPoints writes breaking-points.csv.
func (all *Results) WriteBreakingPoints(out io.Writer) error {
	w, r := bufio.NewWriter(out), all.Breaking
	w.WriteString(header(all.Axes, "seed,method,setting,holds,fails,verdict\n"))
	for _, s := range all.Searches {
		method := cmp.Or(s.Fails, s.Holds()).Outcomes[0].Method
		var verdict record.Verdict
		if s.Fails != nil {
			verdict = s.Verdict()
		}
		fmt.Fprintf(w, "%s%d,%s,%s,%s,%s,%s\n", all.varied(s.Cell), all.Seed(s.Run), record.Cell(method), record.Cell(r.Key), r.Cell(s.Holds()), r.Cell(s.Fails), verdict)
	}
	return w.Flush()
}
