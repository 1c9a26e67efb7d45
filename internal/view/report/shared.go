package report

import "strings"

// These let a sweep's report look and read like a run's.

// Short writes v to three significant digits.
func Short(v float64) string { return short(v) }

// Counted writes text such as "1 run" or "1,200 runs".
func Counted(n int, noun string) string { return counted(n, noun) }

// Listed writes text such as "a, b and c".
func Listed(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
