package spec

import (
	"cmp"
	"slices"
	"strings"
)

// Labelled parses SPECs that have a label option, and says what each is called: its label=,
// else its Title, else the SPEC as it was typed where those collide.
func Labelled(texts []string, parse func(string) (*Spec, error)) (specs []*Spec, labels []string, err error) {
	specs, labels = make([]*Spec, len(texts)), make([]string, len(texts))
	for i, text := range texts {
		if specs[i], err = parse(text); err != nil {
			return nil, nil, err
		}
	}
	for i, s := range specs {
		labels[i] = cmp.Or(s.Text("label"), Title(s))
		twin := func(o *Spec) bool { return o != s && Title(o) == Title(s) && o.Text("label") == "" }
		_, given := Cut(texts[i])
		if s.Text("label") == "" && slices.ContainsFunc(specs, twin) {
			labels[i] = strings.TrimSuffix(Title(s)+":"+strings.TrimSpace(given), ":")
		}
	}
	return specs, labels, nil
}

// Title is the name, and any value that makes it another thing, as in daccgd-warm.
func Title(s *Spec) string {
	title := Short(s.Name)
	for i, o := range s.options {
		if slices.Contains(o.Labels, s.values[i]) {
			title += "-" + s.values[i]
		}
	}
	return title
}

// Options lists the options that the SPEC's kind declares.
func Options(s *Spec) []Option { return s.options }
