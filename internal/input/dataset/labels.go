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
			return t.badCell(cell, c.Lines[id], t.label)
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
	wanted, known := class, d.classes()
	if v, ok := text.Number(class); ok && d.Classes == nil {
		wanted = d.class(v)
	}
	matches := text.Matching(known, wanted)
	if len(matches) != 1 {
		return usage.Errorf("--positive %s is not a class of %s, whose classes are %s", text.Quote(class), d.Name, d.listClasses())
	}
	chosen := known[matches[0]]
	if len(d.Classes) > 2 {
		d.Notes = append(d.Notes, fmt.Sprintf("%s: of the classes %s, all but %s count as -1", d.Name, d.listClasses(), text.Quote(chosen)))
	}
	for _, other := range d.Classes {
		if other != chosen && spelling(other) == spelling(chosen) {
			return usage.Errorf("%s has the labels %s and %s, which look like one class: write them alike", d.Name, text.Quote(chosen), text.Quote(other))
		}
	}
	if test := d.Test; test != nil {
		for _, class := range test.classes() {
			if !slices.Contains(known, class) {
				return usage.Errorf("--test: %s has the class %s, which no training row has: its classes are %s, and theirs %s; label both alike",
					test.Name, text.Quote(class), test.listClasses(), d.listClasses())
			}
		}
		test.relabel(chosen)
	}
	d.relabel(chosen)
	return nil
}

func (d *Dataset) relabel(positive string) {
	for r, label := range d.Label {
		d.Label[r] = -1
		if d.class(label) == positive {
			d.Label[r] = 1
		}
	}
	d.Classes = nil
}

func (d *Dataset) listClasses() string {
	return text.List(d.labels(), func(label float64) string {
		if d.Classes != nil {
			return text.Quote(d.class(label))
		}
		return d.class(label)
	})
}

// labels are the distinct ones, in order.
func (d *Dataset) labels() []float64 { return slices.Compact(slices.Sorted(slices.Values(d.Label))) }

// class is a label as the file has it.
func (d *Dataset) class(label float64) string {
	if d.Classes != nil {
		return d.Classes[int(label)]
	}
	return spec.Format(label + 0) // -0 + 0 is 0.
}

// classes are the distinct labels as text.
func (d *Dataset) classes() (names []string) {
	for _, label := range d.labels() {
		names = append(names, d.class(label))
	}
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
		classes := part.classes()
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
	pair := first.classes()
	for _, part := range parts {
		if slices.ContainsFunc(part.classes(), func(class string) bool { return !slices.Contains(pair, class) }) {
			return usage.Errorf("%s has the labels %s, and %s has %s: code them alike, or if these are different classes give --objective softmax",
				part.Name, part.listClasses(), first.Name, first.listClasses())
		}
	}
	return nil
}
