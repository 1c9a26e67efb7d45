package report

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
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

// levelRange runs from the first level below every start, to the last that any method reached above the floor.
func (v *view) levelRange() (first, last int) {
	last = -1
	for _, m := range v.Methods {
		for k := 0; m.curve.Reached(k) != nil; k++ {
			if m.curve.Reached(k).Iteration == m.curve.First().Iteration {
				first = max(first, k+1)
			} else if judge.Level(k) > v.Floor {
				last = max(last, k)
			}
		}
	}
	return first, last
}

func (v *view) costs() costTable {
	const mostColumns = 5
	first, last := v.levelRange()
	var t costTable
	for k := last; k >= first; k -= (last-first)/mostColumns + 1 {
		t.levels = slices.Insert(t.levels, 0, k)
		t.Gaps = slices.Insert(t.Gaps, 0, judge.Level(k))
	}
	for _, m := range v.Methods {
		line := costLine{m, make([]*record.Row, len(t.levels))}
		for i, k := range t.levels {
			line.Cells[i] = m.curve.Reached(k)
		}
		t.Lines = append(t.Lines, line)
	}
	return t
}
