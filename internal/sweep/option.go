package sweep

import (
	"cmp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/script"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// cutKey parts "daccgd.rounds" at its last dot, since a label may hold others.
func cutKey(key string) (owner, option string, ok bool) {
	i := strings.LastIndex(key, ".")
	if i < 0 {
		return "", "", false
	}
	return key[:i], NormalKey(key[i+1:]), true
}

// allMethods returns the methods of any cell.
func (s *Sweep) allMethods() ([]*spec.Spec, error) {
	texts := s.Settings["algo"]
	if i := s.axis("algo"); i >= 0 {
		texts = s.Axes[i].Values
	}
	methods, _, err := spec.Labelled(s.located("algo", texts), script.Parse)
	return methods, err
}

// names reports whether owner is the method's label, or a spelling of its name.
func names(owner string, method *spec.Spec) bool {
	if spec.ScriptOf(method) != nil {
		return owner == spec.Short(method.Name) || owner != "" && owner == method.Text("label")
	}
	named, err := algo.Parse(owner)
	return owner != "" && owner == method.Text("label") || err == nil && named.Name == method.Name && !strings.Contains(owner, ":")
}

func isMethod(owner string, methods []*spec.Spec) bool {
	return slices.ContainsFunc(methods, func(m *spec.Spec) bool { return names(owner, m) })
}

// kindsOf returns the names that the SPEC of a setting may start with.
func kindsOf(key string) []spec.Kind {
	for _, topic := range spec.Catalog() {
		if slices.Contains(strings.Split(topic.Flag, ", "), "--"+key) && key != "algo" {
			return topic.Kinds
		}
	}
	return nil
}

func checkOptionKey(flag, key string, methods []*spec.Spec) error {
	owner, option, _ := cutKey(key)
	if isMethod(owner, methods) && option == "label" {
		return usage.Errorf("%s %s: a method keeps one label in every cell", flag, key)
	} else if isMethod(owner, methods) || isEvent(owner) {
		return nil
	} else if method, err := algo.Parse(owner); err == nil {
		return usage.Errorf("%s %s: %s is not among the methods: add --algo %[3]s", flag, key, method.Name)
	}
	var owners []string
	for _, m := range methods {
		owners = append(owners, cmp.Or(m.Text("label"), spec.Short(m.Name)))
	}
	for _, setting := range configSettings.Keys() {
		if hasTrait(setting, settings.Nameless) || slices.ContainsFunc(kindsOf(setting), func(k spec.Kind) bool { return len(k.Options) > 0 }) {
			if setting == NormalKey(owner) {
				return nil
			}
			owners = append(owners, setting)
		}
	}
	return usage.Errorf("%s %s: %w", flag, key, usage.Unknown("method or setting with options", owner, owners))
}

// setOptions applies the axes that are options, and returns the methods' labels.
func (s *Sweep) setOptions(c *experiment.Config, place []int) ([]string, error) {
	methods, labels, err := spec.Labelled(c.Algo, script.Parse)
	if err != nil {
		return nil, err
	}
	all, err := s.allMethods()
	if err != nil {
		return nil, err
	}
	setBy := map[[2]string]string{}
	for i, a := range s.Axes {
		owner, option, ok := cutKey(a.Key)
		if !ok {
			continue
		}
		value, targets := a.Values[place[i]], []string(nil)
		if !isMethod(owner, all) && isEvent(owner) {
			targets, err = setEventOption(c, NormalKey(owner), option, value)
		} else if !isMethod(owner, all) {
			targets, err = []string{"--" + NormalKey(owner)}, setOption(c, NormalKey(owner), option, value)
		}
		for k, m := range methods {
			if !names(owner, m) {
				continue
			}
			if m.Text("label") == "" && labels[k] != m.Name {
				if _, given, _ := strings.Cut(labels[k], ":"); len(without(given, option)) < len(without(given, "")) {
					return nil, usage.Errorf("the method %s would keep that name while its %s changes: give it a label=", labels[k], option)
				}
			}
			targets, err = append(targets, labels[k]), cmp.Or(err, m.Set(option, value))
		}
		if err != nil {
			return nil, err
		}
		for _, target := range targets {
			if other := setBy[[2]string{target, option}]; other != "" {
				return nil, usage.Errorf("%s and %s vary the same option: keep one", other, a.Key)
			}
			setBy[[2]string{target, option}] = a.Key
		}
	}
	for k, m := range methods {
		// A label that comes from the SPEC's text would change with the options.
		if slices.ContainsFunc(labels, func(l string) bool { return strings.HasPrefix(l, spec.Short(m.Name)+":") }) {
			m.Resolve("label", labels[k])
		}
		c.Algo[k] = m.String()
	}
	return labels, nil
}

// without returns the items of "key=value,key=value" other than the one with that key.
func without(options, key string) []string {
	return slices.DeleteFunc(strings.Split(options, ","), func(item string) bool {
		return strings.TrimSpace(item) == "" || key != "" && NormalKey(optionName(item)) == key
	})
}

// setOption changes one option in the SPEC of a setting.
func setOption(c *experiment.Config, key, option, value string) error {
	setting, err := settings.Of(c).Find(key)
	if err != nil {
		return err
	} else if strings.Contains(value, ",") {
		return usage.Errorf("%s.%s takes one value in a cell, not %q", key, option, value)
	}
	text, item := strings.Join(setting.Values(), ""), option+"="+value
	if setting.Is(settings.Nameless) {
		return setting.Set(strings.Join(append(without(text, option), item), ","))
	}
	kinds := kindsOf(key)
	if text == "" && (key == "graph" || key == "dynamics") && c.GraphFile+c.Contacts == "" {
		text = kinds[0].Name // the default
	}
	name, options, _ := strings.Cut(text, ":")
	var takers, known []string
	for _, kind := range kinds {
		for _, o := range kind.Options {
			if o.Name == option {
				takers = append(takers, kind.Name)
			}
			if !slices.Contains(known, o.Name) {
				known = append(known, o.Name)
			}
		}
	}
	if takers == nil {
		return usage.Unknown(key+" option", option, known)
	} else if !slices.ContainsFunc(takers, func(t string) bool { return bare(t) == bare(name) }) {
		return usage.Errorf("%s.%s needs a --%[1]s that has that option: give --%[1]s %[3]s", key, option, strings.Join(takers, " or "))
	}
	return setting.Set(name + ":" + strings.Join(append(without(options, option), item), ","))
}
