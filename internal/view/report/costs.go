package report

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A costTable gives the recorded row from which each method stayed below each of a few levels.
type costTable struct {
	levels []int
	Gaps   []float64
	Lines  []costLine
}

type costLine struct {
	*method
	Cells []*record.Row // nil where it never did
}

func (v *view) costs() costTable {
	const mostColumns = 5
	// From the first level below every start to the last that any reached above the floor.
	first, last := 0, -1
	for _, m := range v.Methods {
		for k, row := range m.curve.reached {
			if row.Iteration == m.curve.first.Iteration {
				first = max(first, k+1)
			} else if level(k) > v.Floor {
				last = max(last, k)
			}
		}
	}
	var t costTable
	for k := last; k >= first; k -= (last-first)/mostColumns + 1 {
		t.levels, t.Gaps = slices.Insert(t.levels, 0, k), slices.Insert(t.Gaps, 0, level(k))
	}
	for _, m := range v.Methods {
		line := costLine{m, make([]*record.Row, len(t.levels))}
		for i, k := range t.levels {
			if k < len(m.curve.reached) {
				line.Cells[i] = &m.curve.reached[k]
			}
		}
		t.Lines = append(t.Lines, line)
	}
	return t
}
