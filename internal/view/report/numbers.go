package report

import (
	"math"
	"strconv"
	"strings"
)

// Short writes v to three significant digits.
func Short(v float64) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return "not finite"
	case v == 0:
		return "0"
	case 0.01 <= size && size < 1e5:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 3, 64), 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(v, 'e', 2, 64), "e")
	power, _ := strconv.Atoi(exponent)
	return strings.TrimSuffix(strings.TrimRight(digits, "0"), ".") + "e" + strconv.Itoa(power)
}

// Exactly writes v with all its digits, in the manner of Short.
func Exactly(v float64) string {
	if rounded, _ := strconv.ParseFloat(Short(v), 64); math.Abs(rounded-v) <= 1e-15*v {
		return Short(v)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// grouped writes a count with commas between its thousands.
func grouped[N int | int64](n N) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Counted writes text such as "1 run" or "1,200 runs".
func Counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return grouped(n) + " " + noun
}

func byteSize(n int64) string {
	size, unit := float64(n), 0
	units := [...]string{"B", "kB", "MB", "GB", "TB"}
	for ; size >= 999.5 && unit < len(units)-1; unit++ {
		size /= 1000
	}
	return Short(size) + " " + units[unit]
}

func percent(share float64) string { return strconv.FormatFloat(100*share, 'f', 1, 64) + "%" }

// Listed writes text such as "a, b and c".
func Listed(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
