package experiment

import (
	"math"
	"slices"
)

// A history is a method's gaps so far, thinned evenly to a bounded number.
type history struct {
	nodes  bool // the gaps are the nodes' own
	last   Row
	rows   int
	stride int // gaps holds every so many rows
	gaps   []float64
	// scale is the first gap, or something small beside f* where the start is the optimum.
	scale float64
}

const historySize = 2048

// blownUp is how many times its first value a gap may grow before the run is ended.
const blownUp = 1e20

func (h *history) add(row Row) {
	if h.rows == 0 {
		h.stride, h.scale = 1, max(row.Gap, 1e-3*math.Abs(row.Objective), math.SmallestNonzeroFloat64)
	}
	if len(h.gaps) == historySize && h.rows%h.stride == 0 {
		for i := range historySize / 2 {
			h.gaps[i] = h.gaps[2*i]
		}
		h.gaps, h.stride = h.gaps[:historySize/2], 2*h.stride
	}
	if h.rows%h.stride == 0 {
		h.gaps = append(h.gaps, h.gap(row))
	}
	h.last = row
	h.rows++
}

func (h *history) gap(row Row) float64 {
	if h.nodes {
		return row.NodeGap.Value
	}
	return row.Gap
}

// exploded reports whether the last row is beyond recovery.
func (h *history) exploded() bool {
	return !(h.last.Gap <= blownUp*h.scale) || !(h.last.Consensus < math.Inf(1))
}

// endedWorse reports whether the run ended well above its first gap, or spent most of its
// second half above it. The latter is how a logistic loss diverges: its gradients are
// bounded, so too long a step makes it thrash without ever overflowing.
func (h *history) endedWorse() bool {
	return h.rows > 1 && (h.gap(h.last) > 2*h.scale || h.median(0.5, 1) > h.scale)
}

// median is the median gap between two shares of the run.
func (h *history) median(from, to float64) float64 {
	n := float64(len(h.gaps))
	lo := min(int(from*n), len(h.gaps)-1)
	window := slices.Sorted(slices.Values(h.gaps[lo:max(int(to*n), lo+1)]))
	return window[len(window)/2]
}
