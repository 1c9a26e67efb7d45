// Package naive is for tests: a small least-squares problem and a sequence of graphs in
// dense matrix form, written with none of the simulator's code, and saved as the files that
// give the simulator the same.
package naive

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// A Problem has Rows rows on each node.
type Problem struct {
	N, D  int
	L2    float64
	A     *mat.Dense
	B     *mat.VecDense
	L, Mu []float64 // of each node
	Path  string
}

// Rows is the number of rows that each node holds.
const Rows = 6

// NewProblem draws a problem whose nodes disagree about the optimum.
func NewProblem(t testing.TB, random *rand.Rand, n, d int, l2 float64) *Problem {
	p := &Problem{N: n, D: d, L2: l2, A: mat.NewDense(n*Rows, d, nil), B: mat.NewVecDense(n*Rows, nil)}
	var file strings.Builder
	for row := range n * Rows {
		p.B.SetVec(row, random.NormFloat64()+float64(row/Rows))
		fmt.Fprint(&file, p.B.AtVec(row))
		for j := range d {
			p.A.Set(row, j, random.NormFloat64()+0.5)
			fmt.Fprintf(&file, " %d:%v", j+1, p.A.At(row, j))
		}
		fmt.Fprintln(&file)
	}
	for i := range n {
		var h mat.SymDense
		h.SymOuterK(1.0/Rows, p.A.Slice(i*Rows, (i+1)*Rows, 0, d).T())
		values := Eigenvalues(&h)
		p.L, p.Mu = append(p.L, slices.Max(values)+l2), append(p.Mu, slices.Min(values)+l2)
	}
	p.Path = save(t, "data.txt", file.String())
	return p
}

// Eigenvalues returns those of a symmetric matrix, in ascending order.
func Eigenvalues(m mat.Matrix) []float64 {
	n, _ := m.Dims()
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(m).RawMatrix().Data), false)
	return eigen.Values(nil)
}

// Gradient returns ∇f_i(x).
func (p *Problem) Gradient(i int, x []float64) []float64 {
	g := make([]float64, p.D)
	for row := i * Rows; row < (i+1)*Rows; row++ {
		residual := mat.Dot(p.A.RowView(row), mat.NewVecDense(p.D, x)) - p.B.AtVec(row)
		for j := range g {
			g[j] += (residual*p.A.At(row, j) + p.L2*x[j]) / Rows
		}
	}
	return g
}

// Value returns f_i(x).
func (p *Problem) Value(i int, x []float64) (value float64) {
	v := mat.NewVecDense(p.D, x)
	for row := i * Rows; row < (i+1)*Rows; row++ {
		residual := mat.Dot(p.A.RowView(row), v) - p.B.AtVec(row)
		value += residual * residual / (2 * Rows)
	}
	return value + p.L2/2*mat.Dot(v, v)
}

// G returns the nodes' gradients at the rows of x.
func (p *Problem) G(x *mat.Dense) *mat.Dense {
	g := p.Zero()
	for i := range p.N {
		g.SetRow(i, p.Gradient(i, x.RawRowView(i)))
	}
	return g
}

// Zero returns a new n × d matrix.
func (p *Problem) Zero() *mat.Dense { return mat.NewDense(p.N, p.D, nil) }

// Observe returns f(x̄) and ‖X − X̄‖².
func (p *Problem) Observe(x *mat.Dense) (objective, consensus float64) {
	mean := mat.NewVecDense(p.D, nil)
	for i := range p.N {
		mean.AddScaledVec(mean, 1/float64(p.N), x.RowView(i))
	}
	var v, residual mat.VecDense
	for i := range p.N {
		v.SubVec(x.RowView(i), mean)
		consensus += mat.Dot(&v, &v)
	}
	residual.MulVec(p.A, mean)
	residual.SubVec(&residual, p.B)
	return mat.Dot(&residual, &residual)/float64(2*p.N*Rows) + p.L2/2*mat.Dot(mean, mean), consensus
}

// A Graph has g[i][j] for a link from i to j.
type Graph [][]bool

// NewGraphs draws a period of graphs and saves them as contacts. Each has the ring's edges,
// or with sparse only its share of them, and others at random.
func NewGraphs(t testing.TB, random *rand.Rand, n, period int, directed, sparse bool) ([]Graph, string) {
	graphs := make([]Graph, period)
	file := "t i j\n"
	for r := range graphs {
		g := make(Graph, n)
		for i := range g {
			g[i] = make([]bool, n)
		}
		for i := range n {
			for j := range n {
				onRing := j == (i+1)%n && (!sparse || i%period == r || i == r%n)
				if i != j && (onRing || random.Float64() < 0.12) {
					g[i][j], g[j][i] = true, g[j][i] || !directed
					file += fmt.Sprintln(r, i, j)
				}
			}
		}
		graphs[r] = g
	}
	return graphs, save(t, "contacts.txt", file)
}

// Degree is node i's out-degree.
func (g Graph) Degree(i int) (degree float64) {
	for _, linked := range g[i] {
		if linked {
			degree++
		}
	}
	return degree
}

// Metropolis returns the mixing matrix of an undirected graph.
func (g Graph) Metropolis() *mat.Dense {
	return g.weights(func(from, to int) float64 { return 1 / (1 + max(g.Degree(from), g.Degree(to))) })
}

// Column returns C_ij = 1/(outdeg_j + 1).
func (g Graph) Column() *mat.Dense {
	return g.weights(func(from, _ int) float64 { return 1 / (1 + g.Degree(from)) })
}

func (g Graph) weights(weight func(from, to int) float64) *mat.Dense {
	w := mat.NewDense(len(g), len(g), nil)
	for from := range g {
		rest := 1.0
		for to, linked := range g[from] {
			if linked {
				w.Set(to, from, weight(from, to))
				rest -= weight(from, to)
			}
		}
		w.Set(from, from, rest)
	}
	return w
}

func save(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}
