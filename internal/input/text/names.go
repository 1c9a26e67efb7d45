package text

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var wordBreaks = strings.NewReplacer(" ", ".", "_", ".", "-", ".")

// loose is a name without what programs change in it: its case, the way that its accents are
// composed, and the sign between its words.
func loose(name string) string {
	if IsNumber(name) {
		return name
	}
	return wordBreaks.Replace(strings.ToLower(norm.NFC.String(name)))
}

// Matching lists the names that are exactly want, or failing that, are want spelt loosely.
func Matching(names []string, want string) []int {
	var exact, near []int
	for i, name := range names {
		if name == want {
			exact = append(exact, i)
		} else if loose(name) == loose(want) {
			near = append(near, i)
		}
	}
	if exact != nil {
		return exact
	}
	return near
}

// Places gives each name's index among all, or -1. Exact spellings are paired before loose ones,
// and a name that is repeated takes the next of its kind.
func Places(names, all []string) []int {
	at := slices.Repeat([]int{-1}, len(names))
	taken := make([]bool, len(all))
	for _, key := range []func(string) string{strings.TrimSpace, loose} {
		free := map[string][]int{}
		for k, name := range all {
			if !taken[k] {
				free[key(name)] = append(free[key(name)], k)
			}
		}
		for i, name := range names {
			if left := free[key(name)]; at[i] < 0 && len(left) > 0 {
				at[i], free[key(name)] = left[0], left[1:]
				taken[at[i]] = true
			}
		}
	}
	return at
}

// Shared finds the first of several namings of some nodes that is also used among all: it has a word
// in common with them, or all its numbers. It returns that naming with its Places, or nil.
func Shared(namings [][]string, all []string) (at []int, names []string) {
	for _, names := range namings {
		at := Places(names, all)
		for i, name := range names {
			if at[i] >= 0 && !IsNumber(name) || i == 0 && !slices.Contains(at, -1) {
				return at, names
			}
		}
	}
	return nil, nil
}

// List shows the first twenty things, and counts the rest.
func List[T any](things []T, show func(T) string) string {
	var shown []string
	for _, thing := range things[:min(len(things), 20)] {
		shown = append(shown, show(thing))
	}
	if rest := len(things) - len(shown); rest > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), rest)
	}
	return strings.Join(shown, ", ")
}
