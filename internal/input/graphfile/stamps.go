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

// stamps numbers the distinct spellings of times, so that each is parsed once. Times are
// exact fractions: in floats 0.3 falls in the third slot of width 0.1, not the fourth, and
// nanoseconds since 1970 run together.
type stamps struct{ table.Distinct }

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

// A timeline is the stamps as times.
type timeline struct {
	values []*big.Rat
	order  []int // of the stamps, earliest first
	rank   []int // each stamp's place among the distinct times
}

func (s *stamps) read(f *text.File) (*timeline, error) {
	values, err := s.values(f)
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
	rank := make([]int, len(values))
	for k := 1; k < len(order); k++ {
		rank[order[k]] = rank[order[k-1]] + compare(order[k], order[k-1])
	}
	return &timeline{values, order, rank}, nil
}

// slotOf numbers a time's slot from the earliest, and reports whether the time opens it.
func (t *timeline) slotOf(v, width *big.Rat) (number *big.Int, opens bool) {
	slots := new(big.Rat).Sub(v, t.values[t.order[0]])
	slots.Quo(slots, width)
	return new(big.Int).Quo(slots.Num(), slots.Denom()), slots.IsInt()
}

// rounds returns the round of each stamp, and the number of rounds.
func (t *timeline) rounds(slot *big.Rat) (roundOf []int, count int) {
	if slot == nil {
		return t.rank, slices.Max(t.rank) + 1
	}
	roundOf = make([]int, len(t.values))
	var previous *big.Int
	for _, id := range t.order {
		number, _ := t.slotOf(t.values[id], slot)
		if previous == nil || number.Cmp(previous) != 0 {
			count++
		}
		roundOf[id], previous = count-1, number
	}
	return roundOf, count
}

// values reads all the stamps as numbers, or all as dates, as the first one is.
func (s *stamps) values(f *text.File) ([]*big.Rat, error) {
	if _, numeric := table.Number(s.Cells[0]); !numeric && isDate(s.Cells[0]) {
		return s.dates(f)
	}
	values := make([]*big.Rat, len(s.Cells))
	for id, cell := range s.Cells {
		var ok bool
		if values[id], ok = exactNumber(cell); !ok {
			return nil, s.unreadable(f, id)
		}
	}
	return values, nil
}

func (s *stamps) unreadable(f *text.File, id int) error {
	cell := text.Quote(s.Cells[id])
	if text.Ambiguous(s.Cells[id]) && !text.IsNumber(s.Cells[id]) {
		return f.Errorf(s.Lines[id], "the comma in the time %s could be for decimals or for thousands: write it with a decimal point, or with no mark", cell)
	}
	return f.Errorf(s.Lines[id], "cannot read the time %s: write every time as a number, or every one as a date such as 2024-03-31 14:05:00; --contact-columns gives the order of the columns", cell)
}

// dates gives seconds since 1970. The whole column must show whether 01/02 is in January.
func (s *stamps) dates(f *text.File) ([]*big.Rat, error) {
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
		return nil, s.unreadable(f, len(best))
	}
	values := make([]*big.Rat, len(best))
	for id, t := range best {
		if len(other) == len(best) && !t.Equal(other[id]) {
			return nil, f.Errorf(s.Lines[id], "%s could have the day or the month first: write dates as year-month-day", text.Quote(s.Cells[id]))
		}
		if (t.Year() == 0) != (best[0].Year() == 0) { // a bare time of day among dates
			return nil, s.unreadable(f, id)
		}
		values[id] = big.NewRat(int64(t.Nanosecond()), int64(time.Second))
		values[id].Add(values[id], big.NewRat(t.Unix(), 1))
	}
	return values, nil
}
