package report

import (
	"fmt"
	"math"
	"testing"
)

// lab converts #RRGGBB from sRGB to CIELAB, in which distance follows how different two colours look.
func lab(hex string) [3]float64 {
	var rgb [3]int
	fmt.Sscanf(hex, "#%2x%2x%2x", &rgb[0], &rgb[1], &rgb[2])
	var f [3]float64
	for i, row := range [3][3]float64{{0.4339, 0.3762, 0.1899}, {0.2126, 0.7152, 0.0722}, {0.0178, 0.1095, 0.8728}} {
		for k, v := range rgb {
			f[i] += row[k] * math.Pow((float64(v)/255+0.055)/1.055, 2.4)
		}
		f[i] = math.Cbrt(f[i])
	}
	return [3]float64{116*f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])}
}

func TestBuiltInMethodsLookDifferent(t *testing.T) {
	for i, first := range coloured {
		for _, second := range coloured[:i] {
			a, b := lab(Colour(first)), lab(Colour(second))
			if distance := math.Hypot(a[0]-b[0], math.Hypot(a[1]-b[1], a[2]-b[2])); distance < 20 {
				t.Errorf("%s and %s are %.0f apart", first, second, distance)
			}
		}
	}
	if blueness := -lab(Colour("admm"))[2]; blueness > 10 {
		t.Errorf("admm is blue, like daccgd: b* is %.0f", -blueness)
	}
}
