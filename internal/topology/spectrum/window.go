package spectrum

import (
	"math"
	"slices"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// A matrix is one round's mixing matrix, stored by edge and applied as a flow along each edge. A node with
// no edge then costs nothing, which matters because most rounds of a contact trace have few edges.
type matrix struct {
	edges  []graph.Edge
	weight []float64 // w_ij, for the edge from i to j
	back   []float64 // w_ji, where that differs on two-way links
}

// newMatrix uses degree as scratch space. It must hold a zero for each node, and is left so.
func newMatrix(edges []graph.Edge, directed bool, weights *graph.Weights, degree []int32) *matrix {
	m := &matrix{edges: slices.Clone(edges), weight: make([]float64, len(edges))}
	var greatest int32
	for _, e := range edges {
		degree[e.From]++
		if !directed {
			degree[e.To]++
		}
		greatest = max(greatest, degree[e.From], degree[e.To])
	}
	for k, e := range edges {
		if directed {
			m.weight[k] = graph.Share(degree[e.From])
		} else {
			m.weight[k] = weights.Of(e.From, e.To, degree[e.From], degree[e.To], greatest)
		}
		if weights.Asymmetric {
			m.back = append(m.back, weights.Table.At(e.To, e.From))
		}
	}
	for _, e := range edges {
		degree[e.From], degree[e.To] = 0, 0
	}
	return m
}

// mix sets x to Wx, or to Wᵀx, for doubly stochastic weights.
func (m *matrix) mix(x, flow []float64, transposed bool) {
	if m.back == nil {
		m.differences(x, flow)
		m.applyFlow(x, flow)
		return
	}
	forward, back := m.weight, m.back
	if transposed {
		forward, back = back, forward
	}
	for k, e := range m.edges {
		flow[k] = x[e.From] - x[e.To]
	}
	for k, e := range m.edges {
		x[e.From] -= forward[k] * flow[k]
		x[e.To] += back[k] * flow[k]
	}
}

// symmetricPart is (W + Wᵀ)/2.
func (m *matrix) symmetricPart() *matrix {
	if m.back == nil {
		return m
	}
	part := &matrix{edges: m.edges, weight: make([]float64, len(m.edges))}
	for k := range m.edges {
		part.weight[k] = (m.weight[k] + m.back[k]) / 2
	}
	return part
}

// push sets x to Cx, for column-stochastic weights.
func (m *matrix) push(x, flow []float64) {
	for k, e := range m.edges {
		flow[k] = m.weight[k] * x[e.From]
	}
	m.applyFlow(x, flow)
}

// pull sets x to Cᵀx.
func (m *matrix) pull(x, flow []float64) {
	m.differences(x, flow)
	for k, e := range m.edges {
		x[e.From] -= flow[k]
	}
}

func (m *matrix) differences(x, flow []float64) {
	weight, flow := m.weight[:len(m.edges)], flow[:len(m.edges)]
	for k, e := range m.edges {
		flow[k] = weight[k] * (x[e.From] - x[e.To])
	}
}

func (m *matrix) applyFlow(x, flow []float64) {
	flow = flow[:len(m.edges)]
	for k, e := range m.edges {
		x[e.From] -= flow[k]
		x[e.To] += flow[k]
	}
}

// A window is the product P of successive rounds' matrices, earliest first.
type window struct {
	rounds   []*matrix
	directed bool
	work     float64 // of applying P
	flow     []float64
}

// lists returns the rounds' edges. A snapshot that lasts several rounds is listed once.
func (w *window) lists() [][]graph.Edge {
	lists := make([][]graph.Edge, 0, len(w.rounds))
	for i, m := range w.rounds {
		if i == 0 || m != w.rounds[i-1] {
			lists = append(lists, m.edges)
		}
	}
	return lists
}

// forward sets x to Px.
func (w *window) forward(x []float64) {
	for _, m := range w.rounds {
		if w.directed {
			m.push(x, w.flow)
		} else {
			m.mix(x, w.flow, false)
		}
	}
}

// backward sets x to Pᵀx.
func (w *window) backward(x []float64) {
	for _, m := range slices.Backward(w.rounds) {
		if w.directed {
			m.pull(x, w.flow)
		} else {
			m.mix(x, w.flow, true)
		}
	}
}

// gram is PᵀP. On vectors orthogonal to 1, its greatest eigenvalue is ‖P − 11ᵀ/n‖₂².
func (w *window) gram() operator {
	return operator{work: 2 * w.work, apply: func(x []float64) {
		w.forward(x)
		w.backward(x)
	}}
}

// ratioGram is like gram, for ratio consensus, whose nodes enter the window with weights v and leave
// it with Pv. It is MᵀM for M = diag(Pv)^(−1/2) P diag(v)^(1/2), which fixes √v. Orthogonally to √v,
// its greatest eigenvalue is the worst factor by which the window shrinks Σ v_i (ratio_i − mean)².
func (w *window) ratioGram(v []float64) operator {
	root, after := make([]float64, len(v)), slices.Clone(v)
	w.forward(after)
	for i := range v {
		// A node that sends for a thousand rounds and hears nothing is left with no weight.
		root[i], after[i] = math.Sqrt(max(v[i], 0)), max(after[i], 1e-200)
	}
	return operator{known: root, work: 2*w.work + 2*float64(len(v)), apply: func(x []float64) {
		for i := range x {
			x[i] *= root[i]
		}
		w.forward(x)
		for i := range x {
			x[i] /= after[i]
		}
		w.backward(x)
		for i := range x {
			x[i] *= root[i]
		}
	}}
}
