package page

import (
	"html/template"
	"iter"
	"slices"
)

// A Switch lets the reader pick one of its options. Those of a page with the same label move together.
type Switch struct {
	Label   string   `json:"label"`
	Options []string `json:"options"`
	Start   int      `json:"start"` // the option picked at first
}

// combinations yields every way to set the switches, with the last changing fastest.
func combinations(switches []Switch) iter.Seq[[]int] {
	count := 1
	for _, s := range switches {
		count *= len(s.Options)
	}
	return func(yield func([]int) bool) {
		for n := range count {
			picked := make([]int, len(switches))
			for i, s := range slices.Backward(switches) {
				picked[i], n = n%len(s.Options), n/len(s.Options)
			}
			if !yield(picked) {
				return
			}
		}
	}
}

// A Picker shows one of several pieces of HTML. With scripts off, that is the one at which its switches start.
type Picker struct {
	ID       string
	Switches []Switch
	View     func(picked []int) template.HTML // called for each combination of options
}

// HTML returns the picker's element.
func (p Picker) HTML() template.HTML {
	var views []template.HTML
	var start template.HTML
	for picked := range combinations(p.Switches) {
		views = append(views, p.View(picked))
		if slices.EqualFunc(picked, p.Switches, func(option int, s Switch) bool { return option == s.Start }) {
			start = views[len(views)-1]
		}
	}
	packed := pack(map[string]any{"switches": list(p.Switches), "views": list(views)})
	return fill("picker", map[string]any{"ID": p.ID, "Packed": packed, "Start": start})
}

// list makes a nil slice an empty array in JSON.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
