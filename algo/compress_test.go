package algo

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

func TestCompressorsMeetTheirBounds(t *testing.T) {
	const d, draws = 64, 4000
	random, v := rand.New(rand.NewPCG(1, 2)), make([]float64, d)
	for i := range v {
		v[i] = random.NormFloat64()
	}
	for _, c := range []struct {
		name        string
		compress    compressor
		least, most float64 // of E‖Q(v) − v‖²/‖v‖²
		scale       float64 // E Q(v)/v, or 0 if it has none
		bits        int
	}{
		{"top-k", topK(0.25), 0, 0.75, 0, 16 * (64 + 6)},
		{"random-k", randomK(0.25), 0.745, 0.755, 0.25, 16 * (64 + 6)},
		{"all", randomK(1), 0, 0, 1, 64 * d},
		{"2 bits", quantize(2), 0, 1 - 1/9.0, 1 / 9.0, 64 + 2*d},
		{"5 bits", quantize(5), 0, 1 - 1/(1+64/225.0), 1 / (1 + 64/225.0), 64 + 5*d},
	} {
		mean, missed := make([]float64, d), 0.0
		for range draws {
			q := slices.Clone(v)
			if bits := c.compress(q, random); bits != c.bits {
				t.Fatalf("%s takes %d bits, not %d", c.name, bits, c.bits)
			}
			missed += vec.SquaredDistance(q, v) / vec.Dot(v, v) / draws
			vec.AddScaled(mean, 1/(draws*c.scale), q)
		}
		if bias := math.Sqrt(vec.SquaredDistance(mean, v) / vec.Dot(v, v)); missed < c.least || missed > c.most || c.scale > 0 && !(bias < 0.06) {
			t.Errorf("%s misses %g of the vector, with a bias of %g", c.name, missed, bias)
		}
	}
}

func TestAShareOfEntriesIsCountedAsADecimal(t *testing.T) {
	for _, d := range []int{100, 150, 300} {
		for percent := 1; percent <= 100; percent++ {
			v := slices.Repeat([]float64{1}, d)
			topK(float64(percent)/100)(v, nil)
			if sent, want := int(vec.Dot(v, v)), (percent*d+99)/100; sent != want {
				t.Errorf("%d%% of %d entries is %d, not %d", percent, d, sent, want)
			}
		}
	}
}
