// Package usage marks the errors that are the user's to fix: bad flags, settings and
// input files. The command line ends with status 2 on them, and 1 on any other.
package usage

import (
	"errors"
	"fmt"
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

// Unknown refuses a name that is not among the known ones, and offers the nearest unless
// none is near and all can be listed.
func Unknown(what, name string, known []string) error {
	if len(known) == 0 {
		return Errorf("unknown %s %q: there are none", what, name)
	}
	best, least := "", 0
	for _, k := range known {
		d := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(k))
		if best == "" || d < least {
			best, least = k, d
		}
	}
	if len(known) <= 16 && least > max(2, len(name)/2) && (len(name) < 3 || !strings.Contains(best, strings.ToLower(name))) {
		return Errorf("unknown %s %q (known: %s)", what, name, strings.Join(known, ", "))
	}
	if len(known) > 16 {
		return Errorf("unknown %s %q: did you mean %q?", what, name, best)
	}
	return Errorf("unknown %s %q: did you mean %q? (known: %s)", what, name, best, strings.Join(known, ", "))
}
