package spec

import (
	"cmp"
	"slices"
	"strings"
)

// Labelled parses SPECs that have a label option, and says what each is called: its label=,
// else its name, else the SPEC as it was typed where names collide.
func Labelled(texts []string, parse func(string) (*Spec, error)) (specs []*Spec, labels []string, err error) {
	specs, labels = make([]*Spec, len(texts)), make([]string, len(texts))
	for i, text := range texts {
		if specs[i], err = parse(text); err != nil {
			return nil, nil, err
		}
	}
	for i, s := range specs {
		labels[i] = cmp.Or(s.Text("label"), s.Name)
		twin := func(o *Spec) bool { return o != s && o.Name == s.Name && o.Text("label") == "" }
		if _, given, _ := strings.Cut(texts[i], ":"); s.Text("label") == "" && slices.ContainsFunc(specs, twin) {
			labels[i] = strings.TrimSuffix(s.Name+":"+strings.TrimSpace(given), ":")
		}
	}
	return specs, labels, nil
}
