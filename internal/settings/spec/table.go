package spec

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A Kind is one name that a SPEC may start with.
type Kind struct {
	Name, Doc string
	Options   []Option
	Script    *Script // of a kind that is in no table, whose Name is the path
	NoRounds  bool    // of a method that runs on clocks
}

// A Table holds the kinds that one flag accepts, each with the value T that implements it.
type Table[T any] struct {
	what   string
	kinds  []Kind
	impls  []T
	theirs []string // the folded names that users have registered
}

// NewTable makes a table and enters it in the Catalog. The topic is what "sim list" calls
// it ("graphs"), and what is the word for one entry in errors ("graph").
func NewTable[T any](topic, flag, what string) *Table[T] {
	t := &Table[T]{what: what}
	mu.Lock()
	defer mu.Unlock()
	catalog = append(catalog, listed{topic, flag, &t.kinds, func(text string) error {
		_, _, err := t.Parse(text)
		return err
	}})
	return t
}

// Add enters a built-in kind. It panics on a name that is taken or that no SPEC could spell.
func (t *Table[T]) Add(kind Kind, impl T) *Table[T] {
	mu.Lock()
	defer mu.Unlock()
	t.add(kind, impl)
	return t
}

// Register is Add for a user's kind. That takes the place of a built-in one of the same name,
// so that their program outlives our adding it.
func (t *Table[T]) Register(kind Kind, impl T) {
	mu.Lock()
	defer mu.Unlock()
	if i := t.find(kind.Name); i >= 0 && !slices.Contains(t.theirs, Fold(kind.Name)) {
		t.kinds, t.impls = slices.Concat(t.kinds[:i], t.kinds[i+1:]), slices.Concat(t.impls[:i], t.impls[i+1:])
	}
	t.add(kind, impl)
	t.theirs = append(t.theirs, Fold(kind.Name))
}

func (t *Table[T]) add(kind Kind, impl T) {
	if Fold(kind.Name) == "" || strings.ContainsAny(kind.Name, ":,=. \t\n\"") || kind.Name != strings.ToLower(kind.Name) {
		panic(fmt.Sprintf("%s name %q must be one lower-case word", t.what, kind.Name))
	}
	if t.find(kind.Name) >= 0 {
		panic(fmt.Sprintf("%s %q is registered twice", t.what, kind.Name))
	}
	t.kinds, t.impls = append(t.kinds, kind), append(t.impls, impl)
}

func (t *Table[T]) find(name string) int {
	return slices.IndexFunc(t.kinds, func(k Kind) bool { return Fold(k.Name) == Fold(name) })
}

// Names lists the kinds in the order they were added.
func (t *Table[T]) Names() []string {
	mu.RLock()
	defer mu.RUnlock()
	names := make([]string, len(t.kinds))
	for i, k := range t.kinds {
		names[i] = k.Name
	}
	return names
}

// All returns what implements each kind, in the order of Names.
func (t *Table[T]) All() []T {
	mu.RLock()
	defer mu.RUnlock()
	return slices.Clone(t.impls)
}

// Renew describes every kind afresh, after a change in something that they depend on.
func (t *Table[T]) Renew(describe func(T) Kind) {
	var kinds []Kind
	for _, impl := range t.All() {
		kinds = append(kinds, describe(impl))
	}
	mu.Lock()
	defer mu.Unlock()
	t.kinds = kinds
}

// Parse reads a SPEC, checks its options and fills in their defaults.
func (t *Table[T]) Parse(text string) (*Spec, T, error) {
	var none T
	name, options, _ := strings.Cut(text, ":")
	name = strings.TrimSpace(name)
	mu.RLock()
	i, kinds, impls := t.find(name), t.kinds, t.impls
	mu.RUnlock()
	if i < 0 {
		return nil, none, usage.Unknown(t.what, name, t.Names())
	}
	s, err := kinds[i].Parse(options)
	if err != nil {
		return nil, none, err
	}
	return s, impls[i], nil
}

// A Topic is one table as "sim list" shows it.
type Topic struct {
	Name, Flag string
	Kinds      []Kind
	Check      func(text string) error // as Parse
}

type listed struct {
	topic, flag string
	kinds       *[]Kind
	check       func(string) error
}

var (
	mu      sync.RWMutex
	catalog []listed
)

// Catalog returns every table in the program, with whatever users have registered.
func Catalog() []Topic {
	mu.RLock()
	defer mu.RUnlock()
	topics := make([]Topic, len(catalog))
	for i, c := range catalog {
		topics[i] = Topic{c.topic, c.flag, slices.Clone(*c.kinds), c.check}
	}
	return topics
}

// NoRounds reports whether a SPEC names a method with no rounds.
func NoRounds(s *Spec) bool { return s.noRounds }
