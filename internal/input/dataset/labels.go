package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// resolveLabels turns each row's label, numbered as it came, into a number or a class. Only the whole
// column shows which they are.
func (t *dataTable) resolveLabels(d *Dataset, c table.Distinct, classNamed bool) error {
	values := make([]float64, len(c.Cells))
	firstNumber, firstWord := -1, -1
	for id, cell := range slices.Backward(c.Cells) {
		var ok bool
		if values[id], ok = text.LocalNumber(cell, t.mark); ok {
			firstNumber = id
			continue
		}
		firstWord = id
		if text.LooksNumeric(cell) {
			row := text.Row{Line: c.Lines[id], Cells: make([]string, t.Width)}
			row.Cells[t.label] = cell
			return t.badCell(row, t.label)
		}
	}
	if firstWord >= 0 && firstNumber >= 0 && !classNamed {
		return t.File.Errorf(c.Lines[firstWord], "the label %s is not a finite number, but %s on line %d is: correct it, or if labels are classes, name one with --positive",
			text.Quote(c.Cells[firstWord]), text.Quote(c.Cells[firstNumber]), c.Lines[firstNumber])
	}
	if firstWord >= 0 {
		for class, cell := range slices.Sorted(slices.Values(c.Cells)) {
			values[c.ID(cell, 0)] = float64(class)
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
	for _, other := range d.Classes {
		if chosen := d.Classes[int(positive)]; other != chosen && spelling(other) == spelling(chosen) {
			return usage.Errorf("%s has the labels %s and %s, which look like one class: write them alike", d.Name, text.Quote(chosen), text.Quote(other))
		}
	}
	if test := d.Test; test != nil {
		known := d.classes(d.Rows())
		for _, class := range test.classes(test.Rows()) {
			if _, found := slices.BinarySearch(known, class); !found {
				return usage.Errorf("--test: %s has the class %s, which no training row has: its classes are %s, and theirs %s; label both alike",
					test.Name, text.Quote(class), test.listClasses(), d.listClasses())
			}
		}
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

// classes returns the distinct labels as text, sorted. It stops once it has more than most.
func (d *Dataset) classes(most int) (names []string) {
	seen := map[float64]bool{}
	for _, label := range d.Label {
		if seen[label] || len(names) > most {
			continue
		}
		seen[label] = true
		if d.Classes != nil {
			names = append(names, d.Classes[int(label)])
		} else {
			names = append(names, spec.Format(label+0)) // -0 + 0 is 0.
		}
	}
	slices.Sort(names)
	return names
}

// spelling is a class without its case or a closing point. Single letters keep their case.
func spelling(class string) string {
	if class = strings.TrimRight(class, "."); len(class) == 1 {
		return class
	}
	return strings.ToLower(class)
}

// codings are the usual ways to write two classes.
var codings = []string{"-1 1", "0 1", "1 2", "2 4", "no yes", "n y", "false true", "f t", "neg pos", "negative positive"}

// checkLabels refuses files that spell a class in two ways. Unless many classes are expected, it also
// refuses files of two classes each that look like one pair of classes, coded differently.
func checkLabels(parts []*Dataset, manyClasses bool) error {
	type place struct {
		class string
		part  *Dataset
	}
	spelt := map[string]place{}
	for _, part := range parts {
		for _, class := range part.Classes {
			if first, ok := spelt[spelling(class)]; ok && first.class != class {
				return usage.Errorf("%s has the labels %s, and %s has %s: spell them alike", part.Name, part.listClasses(), first.part.Name, first.part.listClasses())
			}
			spelt[spelling(class)] = place{class, part}
		}
	}
	pairs, usual := map[string]bool{}, true
	var first *Dataset
	for _, part := range parts {
		classes := part.classes(2)
		if len(classes) > 2 {
			return nil
		}
		if pair := strings.ToLower(strings.Join(classes, " ")); len(classes) == 2 && (part.Rows() > 2 || slices.Contains(codings, pair)) {
			first = cmp.Or(first, part)
			pairs[pair] = true
			usual = usual && slices.Contains(codings, pair)
		}
	}
	if first == nil || len(pairs) > 2 && !usual || manyClasses && !(pairs["-1 1"] && pairs["0 1"] && len(pairs) == 2 || usual && first.Classes != nil) {
		return nil
	}
	for _, part := range parts {
		if len(union(first.classes(2), part.classes(2), cmp.Compare)) > 2 {
			return usage.Errorf("%s has the labels %s, and %s has %s: code them alike, or if these are different classes give --objective softmax",
				part.Name, part.listClasses(), first.Name, first.listClasses())
		}
	}
	return nil
}
