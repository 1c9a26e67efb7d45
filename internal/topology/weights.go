package topology

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/graphfile"
	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

var weightRules = spec.NewTable[graph.Rule]("weights", "--weights", "kind of weights").
	Add(spec.Kind{Name: "metropolis", Doc: "1/(1 + the greater of the two degrees) on each edge"}, graph.ByMetropolis).
	Add(spec.Kind{Name: "lazy", Doc: "half of the Metropolis weights, so that no eigenvalue is negative"}, graph.Lazy).
	Add(spec.Kind{Name: "max-degree", Doc: "1/(1 + the round's greatest degree) on each edge"}, graph.MaxDegree).
	Add(spec.Kind{Name: "file", Doc: "the matrix or the edge weights in --graph-file"}, graph.Given)

func (s *Sequence) chooseWeights(c Config) error {
	chosen, rule, err := weightRules.Parse(cmp.Or(c.Weights, "metropolis"))
	if err != nil {
		return err
	}
	word := chosen.Name
	s.weights.Rule = rule
	s.facts.Weighted = s.weights.Rule != graph.ByMetropolis
	if c.Weights != "" {
		s.facts.Weights = word
	}
	switch {
	case s.facts.Weighted && c.Directed:
		return usage.Errorf("--weights %s is doubly stochastic, and --directed has column-stochastic weights of its own: drop one (a matrix that is not symmetric needs no --directed)", word)
	case s.weights.Rule == graph.Given && c.GraphFile == "":
		return usage.Errorf("--weights file takes the matrix or the edge weights in --graph-file: give that file, or other --weights")
	}
	return nil
}

// pairValues are what a file gives to ordered pairs of nodes.
type pairValues map[graph.Edge]float64

func reversed(e graph.Edge) graph.Edge { return graph.Edge{From: e.To, To: e.From} }

// valuesOf refuses a pair that has two different values.
func valuesOf(path string, file *graphfile.File, q graphfile.Quantity) (pairValues, error) {
	values := make(pairValues, len(file.Values))
	for _, v := range file.Values {
		if before, ok := values[graph.Edge(v.Edge)]; ok && before != v.Value {
			return nil, (&text.File{Name: path}).Errorf(v.Line, "the link from %s to %s has a second, different %s: give each link one",
				text.Quote(file.Names[v.From]), text.Quote(file.Names[v.To]), q)
		}
		values[graph.Edge(v.Edge)] = v.Value
	}
	return values, nil
}

const (
	// roundoff is an error in a sum that is too small to report. slack is the error that a solver or
	// single precision may leave.
	roundoff, slack = 1e-12, 1e-6
	// maxRounding is the largest error in a row's sum that is accepted as rounding of its entries.
	maxRounding = 0.03
)

// A mixingMatrix is the user's W.
type mixingMatrix struct {
	path     string
	names    []string
	links    graph.Adjacency // w_ij at (i, j)
	diagonal []float64
	stated   []bool // whether the file gives the node's own weight
}

// loadWeights sets the sequence's weights from the file, and drops the file's edges that have no weight.
func (s *Sequence) loadWeights(path string, file *graphfile.File) error {
	values, err := valuesOf(path, file, graphfile.Weights)
	if err != nil {
		return err
	}
	// A list that gives each pair once means w_ji = w_ij. If it gives some both ways, it is read as it is.
	mirror := !file.OneWay && !slices.ContainsFunc(file.Values, func(v graphfile.Value) bool {
		_, back := values[reversed(graph.Edge(v.Edge))]
		return back && v.From != v.To
	}) || file.TwoWay
	file.Rounds[0] = slices.DeleteFunc(file.Rounds[0], func(e graphfile.Edge) bool {
		return values[graph.Edge(e)] == 0 && values[reversed(graph.Edge(e))] == 0
	})
	n := len(file.Names)
	w := mixingMatrix{path, file.Names, graph.NewTable(n, false, toEdges(file.Rounds[0])), make([]float64, n), make([]bool, n)}
	for _, v := range file.Values {
		if v.Value < -slack {
			return (&text.File{Name: path}).Errorf(v.Line, "the weight in row %s, column %s is %s, and a doubly stochastic matrix has none below 0: give the mixing matrix (for a Laplacian L, I − εL), or other --weights",
				text.Quote(file.Names[v.From]), text.Quote(file.Names[v.To]), spec.Format(v.Value))
		}
		if v.From == v.To {
			w.diagonal[v.From], w.stated[v.From] = max(v.Value, 0), true
		}
	}
	w.each(func(i, j int32, weight *float64) {
		v, ok := values[graph.Edge{From: i, To: j}]
		if !ok && mirror {
			v = values[graph.Edge{From: j, To: i}]
		}
		*weight = max(v, 0)
	})
	if slices.Contains(w.stated, false) {
		file.Notes = append(file.Notes, path+": a node with no weight of its own keeps what its links leave of 1")
	}
	asymmetric, oneWay := false, false
	w.each(func(i, j int32, weight *float64) {
		back := w.links.At(j, i)
		asymmetric, oneWay = asymmetric || math.Abs(*weight-back) > graphfile.Dust, oneWay || back == 0 && *weight > 0
	})
	if oneWay {
		file.Notes = append(file.Notes, path+": some links have a weight in one direction only; messages are still sent, and counted, both ways")
	}
	worst, err := w.check(roundingOf(file.Values))
	if err != nil {
		return err
	}
	if moved, err := w.repair(asymmetric); err != nil {
		return err
	} else if worst > roundoff {
		file.Notes = append(file.Notes, fmt.Sprintf("%s: the weights add up to 1 only within %.2g, as if rounded, and were made doubly stochastic by %s", path, worst, moved))
	}
	s.weights.Table, s.weights.Asymmetric, s.facts.Asymmetric = w.links, asymmetric, asymmetric
	return nil
}

func (w *mixingMatrix) each(visit func(i, j int32, weight *float64)) {
	for i := range w.diagonal {
		peers, weights := w.links.Of(i)
		for k, j := range peers {
			visit(int32(i), j, &weights[k])
		}
	}
}

// sums adds up f of the entries, by row and by column.
func (w *mixingMatrix) sums(f func(float64) float64) (rows, columns []float64) {
	rows = make([]float64, len(w.diagonal))
	for i, v := range w.diagonal {
		rows[i] = f(v)
	}
	columns = slices.Clone(rows)
	w.each(func(i, j int32, weight *float64) {
		v := f(*weight)
		rows[i], columns[j] = rows[i]+v, columns[j]+v
	})
	return rows, columns
}

func identity(v float64) float64 { return v }

// roundingOf returns a function that bounds the error from printing a value: half a unit in the last place.
// It assumes as many decimals, or significant digits, as the longest value shows, and at least two.
func roundingOf(values []graphfile.Value) func(float64) float64 {
	decimals, digits := 2, 2
	for _, v := range values {
		mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(v.Value), 'e', -1, 64), "e")
		exponent, _ := strconv.Atoi(power)
		shown := max(len(mantissa)-1, 1)
		decimals, digits = max(decimals, shown-1-exponent), max(digits, shown)
	}
	return func(v float64) float64 {
		if v == 0 {
			return 0
		}
		return max(math.Pow10(-decimals), math.Pow10(int(math.Floor(math.Log10(v)))+1-digits)) / 2
	}
}

// check completes the diagonal, and returns how far the worst row or column is from a sum of 1. It
// refuses a sum whose error is too large to come from rounding.
func (w *mixingMatrix) check(rounding func(float64) float64) (worst float64, err error) {
	rowSlack, columnSlack := w.sums(rounding)
	rows, _ := w.sums(identity)
	for i, sum := range rows {
		if !w.stated[i] {
			w.diagonal[i] = max(1-sum, 0)
			columnSlack[i] += rowSlack[i]
		}
	}
	rows, columns := w.sums(identity)
	for _, side := range []struct {
		name        string
		sums, slack []float64
	}{{"row", rows, rowSlack}, {"column", columns, columnSlack}} {
		for i, sum := range side.sums {
			if !(math.Abs(sum-1) <= min(side.slack[i], maxRounding)+slack) {
				return 0, usage.Errorf("%s: the weights are not doubly stochastic: the %s of node %s adds up to %.10g, not 1; correct them, print more digits, or choose other --weights",
					w.path, side.name, text.Quote(w.names[i]), sum)
			}
			worst = max(worst, math.Abs(sum-1))
		}
	}
	return worst, nil
}

// repair adjusts the links' weights so that the matrix is doubly stochastic once w_ii = 1 − Σ_j w_ij.
// It returns a description of what it did.
func (w *mixingMatrix) repair(asymmetric bool) (how string, err error) {
	if asymmetric {
		return "scaling rows and columns in turn (Sinkhorn)", w.sinkhorn()
	}
	w.each(func(i, j int32, weight *float64) {
		if back := w.links.At(j, i); math.Abs(*weight-back) > roundoff {
			*weight = min(*weight, back) // The lesser of the two keeps both rows' sums within 1.
		}
	})
	w.each(func(i, j int32, weight *float64) {
		if j < i {
			*weight = w.links.At(j, i)
		}
	})
	clear(w.diagonal)
	rows, _ := w.sums(identity)
	most := slices.Max(rows)
	if most <= 1+roundoff {
		return "giving each node's own weight the difference", nil
	}
	w.each(func(_, _ int32, weight *float64) { *weight /= most })
	return fmt.Sprintf("dividing the links' weights by %.10g and giving each node's own weight the rest", most), nil
}

func (w *mixingMatrix) sinkhorn() error {
	for pass := range max(100, 200_000_000/(len(w.links.Peer)+len(w.diagonal)+50)) {
		rows, columns := w.sums(identity)
		if max(slices.Max(rows), slices.Max(columns))-min(slices.Min(rows), slices.Min(columns)) < 1e-13 {
			return nil
		}
		by := func(i, j int32) float64 { return [2]float64{rows[i], columns[j]}[pass%2] }
		w.each(func(i, j int32, weight *float64) { *weight /= by(i, j) })
		for i := range int32(len(w.diagonal)) {
			w.diagonal[i] /= by(i, i)
		}
	}
	return usage.Errorf("%s: the weights are only nearly doubly stochastic, and scaling rows and columns does not mend them: print more digits", w.path)
}

// checkGivenWeights refuses asymmetric weights on a changing graph, and a static W that is periodic.
func (s *Sequence) checkGivenWeights(path string) error {
	static := s.schedule.period == 1
	if s.weights.Asymmetric && (!static || s.churn != nil) {
		return usage.Errorf("the weights in %s are not symmetric, so without one of their links they are no longer doubly stochastic: drop --dynamics and --churn", path)
	}
	if period := periodOf(&s.weights.Table); static && period > 1 {
		return usage.Errorf("the weights in %s never bring the nodes to agree: no node keeps any of its own value, and the values go round in %d steps; use (I + W)/2", path, period)
	}
	return nil
}

// periodOf is the greatest common divisor of the lengths of the cycles of a connected matrix.
func periodOf(links *graph.Adjacency) (period int) {
	level := make([]int, len(links.Start)-1)
	level[0] = 1
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		peers, weights := links.Of(int(queue[0]))
		own := 1.0
		for k, j := range peers {
			own -= weights[k]
			if weights[k] == 0 {
				continue
			}
			if level[j] == 0 {
				level[j], queue = level[queue[0]]+1, append(queue, j)
			}
			for rest := level[queue[0]] + 1 - level[j]; rest != 0; {
				period, rest = rest, period%rest
			}
		}
		if own > roundoff {
			return 1
		}
	}
	return period
}
