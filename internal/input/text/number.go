package text

import (
	"strconv"
	"strings"
)

// Number reads a finite decimal number. Unlike strconv it takes no NaN, infinity,
// hexadecimal or underscores, none of which is a measurement.
func Number(s string) (float64, bool) {
	if len(s) == 1 { // most of a sparse data set
		return float64(s[0] - '0'), s[0]-'0' <= 9
	}
	for i := range len(s) {
		if c := s[i]; c-'0' > 9 && c != '.' && c != '-' && c != '+' && c|0x20 != 'e' {
			if strings.Contains(s, minus) {
				return Number(strings.ReplaceAll(s, minus, "-"))
			}
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(s, 64)
	return v, err == nil
}

const minus = "\u2212" // the typeset sign, which comes with numbers pasted from a document

// IsNumber reports whether Number reads s.
func IsNumber(s string) bool {
	_, ok := Number(s)
	return ok
}

// LocalNumber reads a number whose decimal mark is '.' or ',', and whose thousands may be
// set apart by the other of the two, by a space or by an apostrophe.
func LocalNumber(s string, mark byte) (float64, bool) {
	if mark == '.' {
		if v, ok := Number(s); ok {
			return v, true
		}
	}
	whole, fraction, marked := strings.Cut(s, string(mark))
	groupers := ", '’\u00a0\u202f\u2009"
	if mark == ',' {
		groupers = "." + groupers[1:]
	}
	if at := strings.IndexAny(whole, groupers); at >= 0 {
		grouper := string([]rune(whole[at:min(at+3, len(whole))])[0])
		groups := strings.Split(whole, grouper)
		lead := strings.TrimLeft(groups[0], "+-"+minus)
		if !digits(lead) || len(lead) > 3 || lead[0] == '0' {
			return 0, false
		}
		for _, group := range groups[1:] {
			if len(group) != 3 || !digits(group) {
				return 0, false
			}
		}
		whole = strings.Join(groups, "")
	}
	if marked {
		whole += "." + fraction
	}
	return Number(whole)
}

// LooksNumeric reports whether s is a number under either decimal mark.
func LooksNumeric(s string) bool {
	if _, ok := LocalNumber(s, '.'); ok {
		return true
	}
	_, ok := LocalNumber(s, ',')
	return ok
}

// Ambiguous reports whether s, like 1.234 or 1,234, is another number under each decimal mark.
func Ambiguous(s string) bool {
	point, isPoint := LocalNumber(s, '.')
	comma, isComma := LocalNumber(s, ',')
	return isPoint && isComma && point != comma
}

// IsMissing reports whether a cell is empty, or what programs write for a missing value.
func IsMissing(cell string) bool {
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "#n/a", "<na>", "nan", "null", "?":
		return true
	}
	return false
}

func digits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
