package graphfile

import (
	"strings"
	"sync"
	"time"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

type dateOrder int

const (
	dayFirst dateOrder = iota
	monthFirst
)

// dateLayouts holds, for each order of day and month, every form of date that is read.
var dateLayouts = sync.OnceValue(func() (layouts [2][]string) {
	plain := []string{"2006-1-2", "2006/1/2", "2006.1.2", "2.1.2006", "2-Jan-2006", "2-Jan-06", "2 Jan 2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006"}
	ordered := [2][]string{
		dayFirst:   {"2/1/2006", "2-1-2006", "2/1/06", "2.1.06"},
		monthFirst: {"1/2/2006", "1-2-2006", "1/2/06"},
	}
	clocks := []string{"15:04:05", "15:04", "3:04:05 PM", "3:04 PM"}
	for order := range layouts {
		for _, day := range append(ordered[order], plain...) {
			layouts[order] = append(layouts[order], day)
			for _, clock := range clocks {
				layouts[order] = append(layouts[order], day+" "+clock)
			}
		}
		for _, stem := range []string{"2006-01-02T15:04:05", "2006-01-02T15:04", "2006-01-02 15:04:05", "2006-01-02 15:04"} {
			for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC", " GMT"} {
				layouts[order] = append(layouts[order], stem+zone)
			}
		}
		layouts[order] = append(layouts[order], clocks...)
	}
	return layouts
})

// A dateReader tries first the layout that last worked. A date with no zone is in UTC, so
// that a file reads the same on every machine.
type dateReader struct {
	order dateOrder
	last  int
}

func (r *dateReader) read(cell string) (time.Time, bool) {
	if len(cell) > 64 || !strings.ContainsAny(cell, "0123456789") {
		return time.Time{}, false
	}
	cell = strings.ToUpper(strings.Join(strings.Fields(cell), " "))
	layouts := dateLayouts()[r.order]
	for k := range layouts {
		k = (k + r.last) % len(layouts)
		if t, err := time.ParseInLocation(layouts[k], cell, time.UTC); err == nil {
			r.last = k
			return t, true
		}
	}
	return time.Time{}, false
}

func isDate(cell string) bool {
	for _, order := range []dateOrder{dayFirst, monthFirst} {
		if _, ok := (&dateReader{order: order}).read(cell); ok {
			return true
		}
	}
	return false
}

func isTime(cell string) bool { return text.LooksNumeric(cell) || isDate(cell) }

// continuesDate reports whether a word is the time of day after a date, or what follows that.
func continuesDate(before, word string) bool {
	if len(before) < 4 || word == "" || len(before) > 40 || before[0]-'0' > 9 {
		return false
	}
	if !strings.Contains(before, ":") {
		return strings.Contains(word[:min(3, len(word))], ":") && word[0]-'0' <= 9 && strings.ContainsAny(before, "-/.") && !text.IsNumber(before)
	}
	switch strings.ToUpper(word) {
	case "AM", "PM", "UTC", "GMT":
		return true
	}
	return len(word) >= 5 && len(word) <= 6 && (word[0] == '+' || word[0] == '-')
}
