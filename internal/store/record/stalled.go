package record

import (
	"math"
	"slices"
)

// RowsForTrend is about how many evenly spaced rows Stalled needs.
const RowsForTrend = 13

// Stalled reports whether a method's error had stopped falling by the last of its rows, which
// may be thinned. It compares the last quarter of the iterations with the second, and says no
// where they have too few rows to tell.
func Stalled(rows []Row, by Measure) bool {
	if len(rows) == 0 {
		return false
	}
	var second, last []float64
	for _, row := range rows {
		switch e, share := Error(row, by), float64(row.Iteration)/float64(rows[len(rows)-1].Iteration); {
		case math.IsNaN(e):
		case share > 0.75:
			last = append(last, e)
		case share > 0.25 && share <= 0.5:
			second = append(second, e)
		}
	}
	if min(len(second), len(last)) < 3 {
		return false
	}
	slices.Sort(second)
	slices.Sort(last)
	// A smooth curve falls if it is below all that it was; a noisy one must fall further.
	now := last[len(last)/2]
	return now >= 0.99*second[0] && now >= 0.7*second[len(second)/2]
}
