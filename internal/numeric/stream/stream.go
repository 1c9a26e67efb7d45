// Package stream derives every random choice from the run's seed and what the choice is
// for. A stream has no history, so a choice is the same whatever was drawn before it, on
// whichever goroutine, and a checkpoint needs no generator state.
//
// Stored runs depend on these numbers: changing them changes every seeded result.
package stream

import "math/rand/v2"

// A Key names one random choice, or a family of them.
type Key uint64

// New returns the key of the choices made for one purpose, such as "latency".
func New(seed uint64, purpose string) Key {
	k := Key(0).At(int64(seed))
	for _, c := range []byte(purpose) {
		k = k.At(int64(c))
	}
	return k
}

// At narrows the family by one coordinate, such as a round or a node.
func (k Key) At(i int64) Key {
	return Key(scramble(uint64(k) ^ scramble(uint64(i)+golden)))
}

// Float is the key's own uniform draw from the open interval (0, 1).
func (k Key) Float() float64 {
	return (float64(scramble(uint64(k)+golden)>>12) + 0.5) / (1 << 52)
}

// Rand returns a new generator for choices that take many draws.
func (k Key) Rand() *rand.Rand {
	source := new(rand.PCG)
	k.Seed(source)
	return rand.New(source)
}

// Seed restarts source as Rand would start it, without allocating.
func (k Key) Seed(source *rand.PCG) {
	source.Seed(uint64(k.At(-1)), uint64(k.At(-2)))
}

const golden = 0x9e3779b97f4a7c15

// scramble is the finalizer of SplitMix64, a bijection with full avalanche.
func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
