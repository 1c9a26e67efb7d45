package dataset

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A labelColumn numbers the distinct labels as they come, since only the whole column shows
// whether they are numbers or classes.
type labelColumn struct {
	ids   map[string]int
	cells []string
	lines []int
}

func (c *labelColumn) id(cell string, line int) float64 {
	id, ok := c.ids[cell]
	if !ok {
		id = len(c.cells)
		c.ids[cell], c.cells, c.lines = id, append(c.cells, cell), append(c.lines, line)
	}
	return float64(id)
}

func (t *table) resolveLabels(d *Dataset, c labelColumn, classNamed bool) error {
	values := make([]float64, len(c.cells))
	firstNumber, firstWord := -1, -1
	for id, cell := range slices.Backward(c.cells) {
		var ok bool
		if values[id], ok = text.LocalNumber(cell, t.mark); ok {
			firstNumber = id
			continue
		}
		firstWord = id
		if text.LooksNumeric(cell) {
			row := text.Row{Line: c.lines[id], Cells: make([]string, t.width)}
			row.Cells[t.label] = cell
			return t.badCell(row, t.label)
		}
	}
	if firstWord >= 0 && firstNumber >= 0 && !classNamed {
		return t.file.Errorf(c.lines[firstWord], "the label %s is not a finite number, but %s on line %d is: correct it, or if labels are classes, name one with --positive",
			text.Quote(c.cells[firstWord]), text.Quote(c.cells[firstNumber]), c.lines[firstNumber])
	}
	if firstWord >= 0 {
		for class, cell := range slices.Sorted(maps.Keys(c.ids)) {
			values[c.ids[cell]] = float64(class)
			d.Classes = append(d.Classes, strings.Clone(cell))
		}
	}
	for r, id := range d.Label {
		d.Label[r] = values[int(id)]
	}
	return nil
}

// oneAgainstRest relabels the rows as +1 for one class and -1 for all others.
func (d *Dataset) oneAgainstRest(class string) error {
	class = strings.TrimSpace(class)
	positive, ok := text.Number(class)
	if d.Classes != nil {
		matches := text.Matching(d.Classes, class)
		if ok = len(matches) == 1; ok {
			positive = float64(matches[0])
		}
	}
	if !ok || !slices.Contains(d.Label, positive) {
		return usage.Errorf("--positive %s is not a class of %s, whose classes are %s", text.Quote(class), d.Name, d.listClasses())
	}
	if len(d.Classes) > 2 {
		d.Notes = append(d.Notes, fmt.Sprintf("%s: of the classes %s, all but %s count as -1", d.Name, d.listClasses(), text.Quote(d.Classes[int(positive)])))
	}
	if test := d.Test; test != nil {
		theirs := positive
		if d.Classes != nil {
			theirs = float64(slices.Index(test.Classes, d.Classes[int(positive)]))
		}
		test.relabel(theirs)
	}
	d.relabel(positive)
	return nil
}

func (d *Dataset) relabel(positive float64) {
	for r, label := range d.Label {
		d.Label[r] = -1
		if label == positive {
			d.Label[r] = 1
		}
	}
	d.Classes = nil
}

func (d *Dataset) listClasses() string {
	return text.List(slices.Compact(slices.Sorted(slices.Values(d.Label))), func(label float64) string {
		if d.Classes != nil {
			return text.Quote(d.Classes[int(label)])
		}
		return spec.Format(label)
	})
}
