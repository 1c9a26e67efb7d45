// Package usage marks the errors that are the user's to fix: bad flags, settings and
// input files. The command line ends with status 2 on them, and 1 on any other.
package usage

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

type userError struct{ error }

func (e userError) Unwrap() error { return e.error }

// Errorf is fmt.Errorf for bad usage or input. The text is one line that names the
// cause and, where there is one, the way out.
func Errorf(format string, args ...any) error {
	return userError{fmt.Errorf(format, args...)}
}

// Is reports whether err, or an error that it wraps, came from Errorf.
func Is(err error) bool {
	var e userError
	return errors.As(err, &e)
}

// Unknown refuses a name that is not among the known ones. It offers the nearest if that is
// close, and lists them all if they are few.
func Unknown(what, name string, known []string) error {
	if len(known) == 0 {
		return Errorf("unknown %s %q: there are none", what, name)
	}
	text := fmt.Sprintf("unknown %s %q", what, name)
	if near := nearest(name, known); near != "" {
		text += fmt.Sprintf(": did you mean %q?", near)
	}
	if len(known) <= 20 {
		text += " (known: " + strings.Join(known, ", ") + ")"
	}
	return Errorf("%s", text)
}

// nearest returns the known name that is the fewest edits away, among those that are close: a
// slip in about one letter of three, or one name being a part of the other.
func nearest(name string, known []string) (best string) {
	bare := func(s string) string { return strings.ToLower(strings.TrimLeft(s, "-")) }
	least, a := math.MaxInt, bare(name)
	for _, k := range known {
		b := bare(k)
		d := levenshtein.ComputeDistance(a, b)
		swapped := d == 2 && slices.Equal(slices.Sorted(slices.Values([]rune(a))), slices.Sorted(slices.Values([]rune(b))))
		part := min(len(a), len(b)) >= 3 && (strings.Contains(b, a) || strings.HasPrefix(a, b))
		if (swapped || part || d <= max(1, len(a)/3)) && d < least {
			best, least = k, d
		}
	}
	return best
}
