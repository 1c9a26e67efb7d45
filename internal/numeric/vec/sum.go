package vec

import "math"

// A Sum keeps the rounding errors of its additions, so that its accuracy does not fall with the
// number of terms. The zero value is an empty sum.
type Sum struct{ high, low float64 }

// Add adds one term, by Knuth's error-free transformation.
func (s *Sum) Add(v float64) {
	total := s.high + v
	part := total - s.high
	s.low += (s.high - (total - part)) + (v - part)
	s.high = total
}

// AddAll adds every element. Groups of eight are summed pairwise first, which is several times
// faster, and their errors average out.
func (s *Sum) AddAll(x []float64) {
	sum := *s
	for ; len(x) >= 8; x = x[8:] {
		sum.Add(((x[0] + x[1]) + (x[2] + x[3])) + ((x[4] + x[5]) + (x[6] + x[7])))
	}
	for _, v := range x {
		sum.Add(v)
	}
	*s = sum
}

// Merge adds another sum.
func (s *Sum) Merge(other Sum) {
	s.Add(other.high)
	s.low += other.low
}

// Divide divides the sum by n, keeping the remainder.
func (s *Sum) Divide(n float64) {
	quotient := s.high / n
	s.high, s.low = quotient, (math.FMA(-quotient, n, s.high)+s.low)/n
}

// Total rounds the sum to one number.
func (s Sum) Total() float64 {
	if math.IsInf(s.high, 0) {
		return s.high // low holds Inf − Inf
	}
	return s.high + s.low
}
