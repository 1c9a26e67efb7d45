package spectrum

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// mostDenseWork bounds the work on n × n matrices, which is n³ for each window. It is about a second's.
const mostDenseWork = 1e9

// Connectivity measures the Laplacian whose links share a total rate of 1 equally, each figure at its worst
// over the period or over samples. If some graph is not connected, the Laplacian is the mean over a
// window of 2, 4, 8, … graphs: the shortest with which all windows connect. The source must not be directed.
func Connectivity(ctx context.Context, source Source) (graph.Connectivity, error) {
	if source.Nodes == 1 {
		return graph.Connectivity{Second: 1, Resistance: 1, Window: 1, Exact: true}, nil
	}
	an := newAnalyzer(ctx, source)
	for length := 1; float64(length)*an.Edges <= 8*maxCachedEdges || length == 1; length *= 2 {
		found, connected, err := an.connectivity(length)
		if connected || err != nil {
			return found, err
		}
	}
	return graph.Connectivity{}, errors.New("the network takes too long to connect for its χ₁ to be found")
}

// connectivity measures the windows of that length, unless one of them does not connect.
func (an *analyzer) connectivity(length int) (worst graph.Connectivity, connected bool, err error) {
	windows, stride := (an.Period+length-1)/length, length
	if an.Period == 0 {
		windows, stride = sampledRounds, sampleStride*length
	}
	an.spent = 0
	work := an.searchBudget(an.Period > 0)
	dense := float64(windows)*math.Pow(float64(an.Nodes), 3) <= mostDenseWork
	worst = graph.Connectivity{Second: math.Inf(1), Window: length, Exact: dense}
	for k := 0; k < windows && an.spent < work; k++ {
		rates, err := an.meanRates(int64(k)*int64(stride), length)
		if err != nil {
			return worst, false, err
		}
		w := &window{rounds: []*matrix{rates}, work: float64(len(rates.edges)), flow: make([]float64, len(rates.edges))}
		if !an.connects(w) {
			return worst, false, nil
		}
		busiest := slices.Max(rates.loads(an.Nodes))
		second, err := an.secondEigenvalue(w, busiest, work/float64(min(windows, 8)))
		if err != nil {
			return worst, false, err
		}
		// A link's resistance is at most that of the link alone, and at most 2/λ₂.
		resistance := min(1/slices.Min(rates.weight), 2/second)
		if dense {
			resistance = min(resistance, rates.greatestResistance(an.Nodes))
		}
		worst.Second = min(worst.Second, second)
		worst.Resistance = max(worst.Resistance, resistance)
		worst.Busiest = max(worst.Busiest, busiest)
	}
	return worst, true, nil
}

// meanRates returns each link's mean share of the ticks, over some successive snapshots.
func (an *analyzer) meanRates(first int64, length int) (*matrix, error) {
	rates := &matrix{}
	place := map[graph.Edge]int{}
	for snapshot := first; snapshot < first+int64(length); snapshot++ {
		if err := an.ctx.Err(); err != nil {
			return nil, err
		}
		number := snapshot
		if an.Period > 0 {
			number %= int64(an.Period)
		}
		edges, err := an.Snapshot(number)
		if err != nil {
			return nil, err
		}
		an.spent += drawWork * float64(len(edges)+roundWork)
		for _, e := range edges {
			e = graph.Edge{From: min(e.From, e.To), To: max(e.From, e.To)}
			k, known := place[e]
			if !known {
				k = len(rates.edges)
				place[e] = k
				rates.edges = append(rates.edges, e)
				rates.weight = append(rates.weight, 0)
			}
			rates.weight[k] += 1 / float64(len(edges)*length)
		}
	}
	return rates, nil
}

// loads returns the total weight of each node's links.
func (m *matrix) loads(nodes int) []float64 {
	load := make([]float64, nodes)
	for k, e := range m.edges {
		load[e.From] += m.weight[k]
		load[e.To] += m.weight[k]
	}
	return load
}

// secondEigenvalue returns λ₂ of a window's one Laplacian Λ, from the mixing matrix I − Λ/busiest.
func (an *analyzer) secondEigenvalue(w *window, busiest, work float64) (float64, error) {
	rates := w.rounds[0]
	scaled := &matrix{edges: rates.edges, weight: make([]float64, len(rates.edges))}
	for k, rate := range rates.weight {
		scaled.weight[k] = rate / busiest
	}
	mixing := &window{rounds: []*matrix{scaled}, work: w.work, flow: w.flow}
	second, err := an.extremeEigenvalue(mixing, 1, an.startVector(mixing, work), -1, work)
	return busiest * (1 - second), err
}

// greatestResistance is the greatest (e_i − e_j)ᵀΛ⁺(e_i − e_j) over the links of a connected graph. With one
// node grounded, Λ has an inverse that gives the same. It is infinite if that cannot be found.
func (m *matrix) greatestResistance(nodes int) float64 {
	laplacian := mat.NewSymDense(nodes, nil)
	for i, load := range m.loads(nodes) {
		laplacian.SetSym(i, i, load)
	}
	laplacian.SetSym(0, 0, 2*laplacian.At(0, 0))
	for k, e := range m.edges {
		laplacian.SetSym(int(e.From), int(e.To), -m.weight[k])
	}
	var factor mat.Cholesky
	var inverse mat.SymDense
	if !factor.Factorize(laplacian) || factor.InverseTo(&inverse) != nil {
		return math.Inf(1)
	}
	var greatest float64
	for _, e := range m.edges {
		i, j := int(e.From), int(e.To)
		greatest = max(greatest, inverse.At(i, i)+inverse.At(j, j)-2*inverse.At(i, j))
	}
	return greatest
}
