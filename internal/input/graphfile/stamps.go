package graphfile

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// exactNumber is the shortest decimal that reads as the same float, or a whole number in full.
func exactNumber(cell string) (*big.Rat, bool) {
	if whole, err := strconv.ParseInt(cell, 10, 64); err == nil {
		return new(big.Rat).SetInt64(whole), true
	}
	v, ok := table.Number(cell)
	if !ok {
		return nil, false
	}
	return new(big.Rat).SetString(strconv.FormatFloat(v, 'g', -1, 64))
}

// parseSlot returns nil for no slot.
func parseSlot(slot string) (*big.Rat, error) {
	if slot = strings.TrimSpace(slot); slot == "" {
		return nil, nil
	}
	width, ok := exactNumber(slot)
	if days, cut := strings.CutSuffix(slot, "d"); cut {
		if width, ok = exactNumber(days); ok {
			width.Mul(width, big.NewRat(24*3600, 1))
		}
	} else if d, err := time.ParseDuration(slot); err == nil {
		width, ok = big.NewRat(int64(d), int64(time.Second)), true
	}
	if !ok || width.Sign() <= 0 {
		return nil, usage.Errorf("--slot must be a number above 0, in the units of the contacts' times, or a duration (20s, 1h, 1d), not %s", text.Quote(slot))
	}
	return width, nil
}

// A moment is where a stamp falls among the others.
type moment struct {
	rank  int   // among the distinct times
	step  int64 // its slot, or with no slot its rank
	opens bool  // It is the first moment of its step.
}

// moments places the stamps in slots that count from the earliest. Times are exact fractions: in floats
// 0.3 falls in the third slot of width 0.1, not the fourth, and nanoseconds since 1970 run together.
func moments(f *text.File, stamps table.Distinct, slot *big.Rat) ([]moment, error) {
	values, err := exactTimes(f, stamps)
	if err != nil {
		return nil, err
	}
	order, rough := make([]int, len(values)), make([]float64, len(values))
	for id, v := range values {
		order[id] = id
		rough[id], _ = v.Float64()
	}
	compare := func(a, b int) int {
		if c := cmp.Compare(rough[a], rough[b]); c != 0 {
			return c
		}
		return values[a].Cmp(values[b])
	}
	slices.SortFunc(order, compare)
	all, previous := make([]moment, len(values)), new(big.Int)
	all[order[0]].opens = true
	for k, id := range order[1:] {
		before := all[order[k]]
		rank := before.rank + compare(id, order[k])
		all[id] = moment{rank, int64(rank), true}
		if slot == nil {
			continue
		}
		slots := new(big.Rat).Sub(values[id], values[order[0]])
		slots.Quo(slots, slot)
		number := new(big.Int).Quo(slots.Num(), slots.Denom())
		// No link may last for more than MaxEdges steps, so a longer gap can be shortened to fit an integer.
		gap, _ := previous.Sub(number, previous).Float64()
		all[id] = moment{rank, before.step + int64(min(gap, MaxEdges+1)), slots.IsInt()}
		previous = number
	}
	return all, nil
}

// exactTimes reads all the stamps as numbers, or all as dates, as the first one is.
func exactTimes(f *text.File, s table.Distinct) ([]*big.Rat, error) {
	if _, numeric := table.Number(s.Cells[0]); !numeric && isDate(s.Cells[0]) {
		return exactDates(f, s)
	}
	values := make([]*big.Rat, len(s.Cells))
	for id, cell := range s.Cells {
		var ok bool
		if values[id], ok = exactNumber(cell); !ok {
			return nil, unreadableTime(f, s, id)
		}
	}
	return values, nil
}

func unreadableTime(f *text.File, s table.Distinct, id int) error {
	cell := text.Quote(s.Cells[id])
	if text.Ambiguous(s.Cells[id]) && !text.IsNumber(s.Cells[id]) {
		return f.Errorf(s.Lines[id], "the comma in the time %s could be for decimals or for thousands: write it with a decimal point, or with no mark", cell)
	}
	return f.Errorf(s.Lines[id], "cannot read the time %s: write every time as a number, or every one as a date such as 2024-03-31 14:05:00; --contact-columns gives the order of the columns", cell)
}

// exactDates gives seconds since 1970. The whole column must show whether 01/02 is in January.
func exactDates(f *text.File, s table.Distinct) ([]*big.Rat, error) {
	var readings [2][]time.Time
	for k, order := range []dateOrder{dayFirst, monthFirst} {
		reader := dateReader{order: order}
		for _, cell := range s.Cells {
			t, ok := reader.read(cell)
			if !ok {
				break
			}
			readings[k] = append(readings[k], t)
		}
	}
	best, other := readings[0], readings[1]
	if len(other) > len(best) {
		best, other = other, best
	}
	if len(best) < len(s.Cells) {
		return nil, unreadableTime(f, s, len(best))
	}
	values := make([]*big.Rat, len(best))
	for id, t := range best {
		if len(other) == len(best) && !t.Equal(other[id]) {
			return nil, f.Errorf(s.Lines[id], "%s could have the day or the month first: write dates as year-month-day", text.Quote(s.Cells[id]))
		}
		if (t.Year() == 0) != (best[0].Year() == 0) { // a bare time of day among dates
			return nil, unreadableTime(f, s, id)
		}
		values[id] = big.NewRat(int64(t.Nanosecond()), int64(time.Second))
		values[id].Add(values[id], big.NewRat(t.Unix(), 1))
	}
	return values, nil
}
