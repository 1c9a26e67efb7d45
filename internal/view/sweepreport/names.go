package sweepreport

import (
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// settingWords are the keys that are not words as they stand.
var settingWords = map[string]string{
	"drop": "loss", "drop.p": "loss", "stragglers.slowdown": "slowdown", "stragglers.fraction": "share of stragglers",
	"l2": "L2 weight", "l1": "L1 weight", "iters": "iterations", "eps": "ε", "until": "time budget", "compute": "compute time",
	"missing": "missing messages", "timing.staleness": "staleness", "timing.wait": "wait", "timing.tick": "tick",
}

// selfEvident are the settings whose values say what they are values of.
var selfEvident = []string{"timing", "graph", "dynamics", "data", "objective", "graph-file", "contacts"}

func keyWords(key string) string {
	if words, ok := settingWords[key]; ok {
		return words
	} else if dot := strings.LastIndex(key, "."); dot >= 0 { // the part before it may be a label
		return key[:dot] + " " + key[dot+1:]
	}
	return strings.ReplaceAll(key, "-", " ")
}

// valueWords turns "async:staleness=1,wait=2ms" into "async (staleness 1, wait 2ms)".
func valueWords(value string) string {
	name, options, named := strings.Cut(value, ":")
	spaced := strings.NewReplacer("=", " ", ",", ", ").Replace
	switch {
	case !strings.Contains(value, "="):
		return value
	case named:
		return name + " (" + spaced(options) + ")"
	}
	return spaced(value)
}

// choiceWords names one value of an axis, such as "loss 0.1" or "sync".
func choiceWords(a sweep.Axis, k int) string {
	if slices.Contains(selfEvident, a.Key) {
		return valueWords(a.Values[k])
	}
	return keyWords(a.Key) + " " + valueWords(a.Values[k])
}

// label names each group, and each method by all the names that its groups have: a variant such
// as daccgd-warm must not pass for the method that it varies.
func (s *study) label(algoVaried bool) {
	names := make([][]string, len(s.methods))
	for _, g := range s.groups {
		g.label = s.methods[g.method]
		if len(g.sample) > 0 && algoVaried {
			g.label = labelOf(g.label, g.sample[0])
		} else if len(g.sample) > 0 {
			g.label = g.sample[0].Method
		}
		if len(g.sample) > 0 && !slices.Contains(names[g.method], g.label) {
			names[g.method] = append(names[g.method], g.label)
		}
	}
	for i, own := range names {
		label := strings.Join(own, " or ")
		if label == "" || slices.Contains(s.labels, label) {
			label = s.methods[i]
		}
		s.labels = append(s.labels, label)
	}
	for _, g := range s.groups {
		if len(g.sample) == 0 || len(names[g.method]) == 1 {
			g.label = s.labels[g.method]
		}
	}
	s.styles = report.Styles(s.labels)
}

// labelOf returns what a value of a varied algo is called: its label=, or else its run's label
// with the options that this does not tell.
func labelOf(value string, o sweep.Outcome) string {
	value = spec.Short(value)
	if sweep.Options(value)["label"] != "" {
		return o.Method
	} else if !strings.HasPrefix(o.Method, o.Name()+"-") {
		return value
	}
	_, list, _ := strings.Cut(value, ":")
	rest := slices.DeleteFunc(strings.Split(list, ","), func(item string) bool { return strings.HasSuffix(item, "="+o.Method[len(o.Name())+1:]) })
	return strings.TrimSuffix(o.Method+":"+strings.Join(rest, ","), ":")
}

func (s *study) groupLabels() (labels []string) {
	for _, g := range s.groups {
		if !slices.Contains(labels, g.label) {
			labels = append(labels, g.label)
		}
	}
	return labels
}

func capital(words string) string {
	if words != "" && 'a' <= words[0] && words[0] <= 'z' {
		return strings.ToUpper(words[:1]) + words[1:]
	}
	return words
}

// describe names the group's values on some axes, after a label if there is one.
func (s *study) describe(g *group, label string, axes []int) string {
	var words []string
	if label != "" {
		words = append(words, label)
	}
	for _, i := range axes {
		words = append(words, choiceWords(s.axes[i], g.place[i]))
	}
	return strings.Join(words, ", ")
}
