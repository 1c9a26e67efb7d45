package problem

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// A partitioner gives each node at least one row. The caller makes sure that there are enough.
type partitioner func(s *spec.Spec, p *rowSet, nodes int, r *rand.Rand) [][]int32

const contiguous = "contiguous"

var partitions = spec.NewTable[partitioner]("partitions", "--partition", "partition").
	Add(spec.Kind{Name: contiguous, Doc: "equal shares in file order; the first nodes take the spare rows"},
		func(_ *spec.Spec, p *rowSet, nodes int, _ *rand.Rand) [][]int32 {
			return equalShares(inFileOrder(len(p.label)), nodes)
		}).
	Add(spec.Kind{Name: "shuffle", Doc: "equal shares drawn at random"},
		func(_ *spec.Spec, p *rowSet, nodes int, r *rand.Rand) [][]int32 {
			return equalShares(shuffled(len(p.label), r), nodes)
		}).
	Add(spec.Kind{Name: "sorted", Doc: "equal shares in order of label, so that nodes differ as much as they can"},
		func(_ *spec.Spec, p *rowSet, nodes int, _ *rand.Rand) [][]int32 {
			rows := inFileOrder(len(p.label))
			slices.SortFunc(rows, func(i, j int32) int { return cmp.Or(cmp.Compare(p.label[i], p.label[j]), cmp.Compare(i, j)) })
			return equalShares(rows, nodes)
		}).
	Add(spec.Kind{Name: "dirichlet", Doc: "each class dealt to the nodes in random proportions", Options: []spec.Option{
		{Name: "alpha", Doc: "concentration: small gives unlike nodes, large gives alike ones", Above: true, Default: "0.5"},
	}}, dirichlet).
	Add(dataset.ByColumn, bySite)

func bySite(_ *spec.Spec, p *rowSet, nodes int, _ *rand.Rand) [][]int32 {
	shares := make([][]int32, nodes)
	for row, site := range p.site {
		shares[site] = append(shares[site], int32(row))
	}
	return shares
}

func inFileOrder(n int) []int32 {
	rows := make([]int32, n)
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}

func shuffled(n int, r *rand.Rand) []int32 {
	rows := inFileOrder(n)
	r.Shuffle(n, func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	return rows
}

func equalShares(rows []int32, nodes int) [][]int32 {
	shares := make([][]int32, nodes)
	for i := range shares {
		size := (len(rows) + nodes - i - 1) / (nodes - i)
		shares[i], rows = rows[:size], rows[size:]
	}
	return shares
}

func dirichlet(s *spec.Spec, p *rowSet, nodes int, r *rand.Rand) [][]int32 {
	label := p.label
	order := shuffled(len(label), r)
	owner, size := make([]int, len(label)), make([]int, nodes)
	for _, class := range byClass(order, label, max(10, p.classes)) {
		dealt := 0
		for node, upTo := range cumulativeShares(s.Float("alpha"), nodes, r) {
			for ; float64(dealt)+0.5 < upTo*float64(len(class)); dealt++ {
				owner[class[dealt]] = node
				size[node]++
			}
		}
	}

	// Drawing again until no node is empty could take for ever, so each empty one takes a random row
	// from a node that can spare it.
	for node := range size {
		for ; size[node] == 0; order = order[1:] {
			if row := order[0]; size[owner[row]] > 1 {
				size[owner[row]]--
				owner[row], size[node] = node, 1
			}
		}
	}
	shares := make([][]int32, nodes)
	for row, node := range owner {
		shares[node] = append(shares[node], int32(row))
	}
	return shares
}

// byClass groups rows by label or, where there are more labels than bins, by quantile.
func byClass(rows []int32, label []float64, bins int) [][]int32 {
	lowest := distinct(label, bins)
	if len(lowest) > bins {
		sorted := slices.Sorted(slices.Values(label))
		for k := range bins {
			lowest[k] = sorted[k*len(sorted)/bins]
		}
		lowest = slices.Compact(lowest[:bins])
	}
	classes := make([][]int32, len(lowest))
	for _, row := range rows {
		k, found := slices.BinarySearch(lowest, label[row])
		if !found {
			k--
		}
		classes[k] = append(classes[k], row)
	}
	return classes
}

// cumulativeShares is the running sum of a symmetric Dirichlet draw, ending at exactly 1. It works
// with logarithms, by Gamma(α) = Gamma(α + 1)·U^(1/α), since for a small α every draw underflows.
func cumulativeShares(alpha float64, nodes int, r *rand.Rand) []float64 {
	alpha = min(max(alpha, tooSmall), tooLarge)
	gamma := distuv.Gamma{Alpha: alpha + 1, Beta: 1, Src: r}
	shares := make([]float64, nodes)
	for i := range shares {
		shares[i] = math.Log(gamma.Rand()) - r.ExpFloat64()/alpha
	}
	top, sum := slices.Max(shares), 0.0
	for i := range shares {
		sum += math.Exp(shares[i] - top)
		shares[i] = sum
	}
	for i := range shares {
		shares[i] /= sum
	}
	return shares
}
