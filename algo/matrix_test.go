package algo_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/testkit/naive"
)

// Each function here is a method's recursion as printed, on dense matrices. It returns the
// function that does one iteration.
type matrixForm func(p *naive.Problem, next func() naive.Graph) func() *mat.Dense

// sum takes coefficients and matrices in turn.
func sum(terms ...any) *mat.Dense {
	var total, term mat.Dense
	for i := 0; i < len(terms); i += 2 {
		term.Scale(terms[i].(float64), terms[i+1].(*mat.Dense))
		if i == 0 {
			total.CloneFrom(&term)
		} else {
			total.Add(&total, &term)
		}
	}
	return &total
}

func mul(a, b *mat.Dense) *mat.Dense {
	var product mat.Dense
	product.Mul(a, b)
	return &product
}

func overRows(u, v *mat.Dense) *mat.Dense {
	var x mat.Dense
	x.Apply(func(i, _ int, value float64) float64 { return value / v.At(i, 0) }, u)
	return &x
}

func ones(n int) *mat.Dense { return mat.NewDense(n, 1, slices.Repeat([]float64{1}, n)) }

func mean(v []float64) float64 { return mat.Sum(mat.NewVecDense(len(v), v)) / float64(len(v)) }

const eta = 0.02

// paperForm is Algorithm 1 with the paper's own A and α, and the proximal step for l1.
func paperForm(l1 float64, consensus func(v *mat.Dense, next func() naive.Graph) *mat.Dense) matrixForm {
	return func(p *naive.Problem, next func() naive.Graph) func() *mat.Dense {
		l, mu, a := 2*mean(p.L), mean(p.Mu)/2, 0.0
		x, u := p.Zero(), p.Zero()
		return func() *mat.Dense {
			b := 1 + a*mu
			alpha := (b + math.Sqrt(b*b+4*l*a*b)) / (2 * l)
			a1 := a + alpha
			y := sum(alpha/a1, u, a/a1, x)
			u = consensus(sum(alpha*mu/(1+a1*mu), y, b/(1+a1*mu), u, -alpha/(1+a1*mu), p.G(y)), next)
			u.Apply(func(_, _ int, v float64) float64 { return math.Copysign(max(0, math.Abs(v)-l1*alpha/(1+a1*mu)), v) }, u)
			x, a = sum(alpha/a1, u, a/a1, x), a1
			return x
		}
	}
}

func gossip3(v *mat.Dense, next func() naive.Graph) *mat.Dense {
	for range 3 {
		v = mul(next().Metropolis(), v)
	}
	return v
}

func pushSum3(v *mat.Dense, next func() naive.Graph) *mat.Dense {
	weight := ones(v.RawMatrix().Rows)
	for range 3 {
		c := next().Column()
		v, weight = mul(c, v), mul(c, weight)
	}
	return overRows(v, weight)
}

func nids(p *naive.Problem, next func() naive.Graph) func() *mat.Dense {
	var before *mat.Dense
	x, step := p.Zero(), 1/slices.Max(p.L)
	return func() *mat.Dense {
		if before == nil {
			before, x = x, sum(1.0, x, -step, p.G(x))
			return x
		}
		v := sum(2.0, x, -1.0, before, -step, p.G(x), step, p.G(before))
		before, x = x, sum(0.5, v, 0.5, mul(next().Metropolis(), v))
		return x
	}
}

func pushDIGing(p *naive.Problem, next func() naive.Graph) func() *mat.Dense {
	x, u, v, s := p.Zero(), p.Zero(), ones(p.N), p.G(p.Zero())
	return func() *mat.Dense {
		c, before := next().Column(), x
		u, v = mul(c, sum(1.0, u, -eta, s)), mul(c, v)
		x = overRows(u, v)
		s = sum(1.0, mul(c, s), 1.0, p.G(x), -1.0, p.G(before))
		return x
	}
}

func accGT(p *naive.Problem, next func() naive.Graph) func() *mat.Dense {
	mu := slices.Min(p.Mu)
	t := math.Sqrt(mu*eta) / 2
	r := mu * eta / t
	x, z, s := p.Zero(), p.Zero(), p.G(p.Zero())
	var before *mat.Dense
	return func() *mat.Dense {
		w, y := next().Metropolis(), sum(t, z, 1-t, x)
		if before != nil {
			s = sum(1.0, mul(w, s), 1.0, p.G(y), -1.0, p.G(before))
		}
		z = sum(1/(1+r), mul(w, sum(r, y, 1.0, z)), -eta/t/(1+r), s)
		before, x = y, sum(t, z, 1-t, mul(w, x))
		return x
	}
}

// adom takes χ for one round from the three graphs of the test's period.
func adom(p *naive.Problem, next func() naive.Graph) func() *mat.Dense {
	l, mu, chi := slices.Max(p.L), slices.Min(p.Mu), 0.0
	for range 3 {
		values := naive.Eigenvalues(next().Metropolis())
		sigma := max(-values[0], values[p.N-2])
		chi = max(chi, 1/(1-sigma*sigma))
	}
	tau2 := math.Sqrt(mu / l)
	sigma2, nu := tau2/(16*chi), mu/2
	tau1, sigma1, eta := 1/(1/tau2+0.5), 1/(1/sigma2+0.5), 1/(l*tau2)
	beta, delta, theta, gamma := 1/(2*l), 1/(17*l), nu/(4*sigma2), nu/(14*sigma2*chi*chi)
	x, xf, y, yf, z, zf, m := p.Zero(), p.Zero(), p.Zero(), p.Zero(), p.Zero(), p.Zero(), p.Zero()
	return func() *mat.Dense {
		w := next().Metropolis()
		laplace := func(v *mat.Dense) *mat.Dense { return sum(1.0, v, -1.0, mul(w, v)) }
		xg, yg, zg := sum(tau1, x, 1-tau1, xf), sum(sigma1, y, 1-sigma1, yf), sum(sigma1, z, 1-sigma1, zf)
		g, h, q := sum(1.0, p.G(xg), -nu, xg), sum(1.0, yg, 1.0, zg), 1+eta*nu
		b := sum(1/q, x, eta*nu/q, xg, -eta/q, g)
		y1 := sum(1/(1+theta*beta+theta*eta/q), sum(1.0, y, theta*beta, g, -theta/nu, h, -theta, b))
		x1, u := sum(1.0, b, eta/q, y1), sum(gamma/nu, h, 1.0, m)
		z, m = sum(1.0, z, gamma*delta, zg, -gamma*delta, z, -1.0, laplace(u)), sum(1.0, u, -1.0, laplace(u))
		xf, yf, zf = sum(1.0, xg, tau2, x1, -tau2, x), sum(1.0, yg, sigma2, y1, -sigma2, y), sum(1.0, zg, -0.5, laplace(h))
		x, y = x1, y1
		return x
	}
}

func opapc(p *naive.Problem, next func() naive.Graph) func() *mat.Dense {
	w := next().Metropolis()
	values := naive.Eigenvalues(w)
	l, mu, greatest := slices.Max(p.L), slices.Min(p.Mu), 1-values[0]
	chi := greatest / (1 - values[p.N-2])
	rounds := math.Floor(math.Sqrt(chi))
	q, c2, c3 := math.Pow((math.Sqrt(chi)-1)/(math.Sqrt(chi)+1), rounds), (chi+1)/(chi-1), 2*chi/((1+chi)*greatest)
	tau := min(1, (1+q)/(2*math.Sqrt(l/mu)*(1-q)))
	eta := 1 / (4 * tau * l)
	theta, shrink := (1+q*q)/(eta*(1+q)*(1+q)), 1/(1+eta*mu)
	smooth := func(v *mat.Dense) *mat.Dense { return sum(1-c3, v, c3, mul(w, v)) }
	cheb := func(v *mat.Dense) *mat.Dense {
		v0, v1, a0, a1 := v, sum(c2, smooth(v)), 1.0, c2
		for range int(rounds) - 1 {
			v0, v1, a0, a1 = v1, sum(2*c2, smooth(v1), -1.0, v0), a1, 2*c2*a1-a0
		}
		return sum(1.0, v, -1/a1, v1)
	}
	x, xf, y := p.Zero(), p.Zero(), p.Zero()
	return func() *mat.Dense {
		xg := sum(tau, x, 1-tau, xf)
		b := sum(1.0, x, -eta, p.G(xg), eta*mu, xg)
		y = sum(1.0, y, theta, cheb(sum(shrink, b, -eta*shrink, y)))
		x1 := sum(shrink, b, -eta*shrink, y)
		x, xf = x1, sum(1.0, xg, 2*tau/(2-tau), x1, -2*tau/(2-tau), x)
		return x
	}
}

// asySonata has every node wake once a round, with what the others sent the round before.
func asySonata(p *naive.Problem, next func() naive.Graph) func() *mat.Dense {
	var kept, passed, r mat.Dense
	c := next().Column()
	kept.Apply(func(i, j int, v float64) float64 { return map[bool]float64{true: v}[i == j] }, c)
	passed.Sub(c, &kept)
	r.Apply(func(_, _ int, v float64) float64 { return math.Ceil(v) }, c)
	heard := mul(&r, ones(p.N))
	x, z, rho, used := p.Zero(), p.G(p.Zero()), p.Zero(), p.Zero()
	var sent *mat.Dense
	return func() *mat.Dense {
		v, before := sum(1.0, x, -eta, z), x
		x = v
		if sent != nil {
			x = overRows(sum(1.0, v, 1.0, mul(&r, sent), -1.0, sent), heard)
		}
		h := sum(1.0, z, 1.0, mul(&passed, sum(1.0, rho, -1.0, used)), 1.0, p.G(x), -1.0, p.G(before))
		used, z, rho, sent = rho, mul(&kept, h), sum(1.0, rho, 1.0, h), v
		return x
	}
}

func TestMethodsMatchTheirMatrixForms(t *testing.T) {
	for _, c := range []struct {
		spec     string
		form     matrixForm
		period   int
		directed bool
		l1       float64
	}{
		{"daccgd:rounds=3", paperForm(0, gossip3), 4, false, 0},
		{"daccgd:rounds=3", paperForm(0.3, gossip3), 4, false, 0.3},
		{"daccgd:rounds=3,consensus=ratio", paperForm(0, gossip3), 4, false, 0},
		{"daccgd:rounds=3,consensus=ratio", paperForm(0, pushSum3), 4, true, 0},
		{"nids", nids, 1, false, 0},
		{"push-diging:step=0.02", pushDIGing, 3, true, 0},
		{"push-diging:step=0.02", pushDIGing, 3, false, 0},
		{"acc-gt:step=0.02", accGT, 3, false, 0},
		{"adom+:rounds=1", adom, 3, false, 0},
		{"opapc", opapc, 1, false, 0},
		{"asy-sonata:step=0.02", asySonata, 1, true, 0},
		{"asy-sonata:step=0.02", asySonata, 1, false, 0},
	} {
		for seed, n := range []int{5, 7, 9, 12} {
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			p := naive.NewProblem(t, random, n, 3, 0.1)
			graphs, contacts := naive.NewGraphs(t, random, n, c.period, c.directed, false)
			round := -1
			step := c.form(p, func() naive.Graph { round++; return graphs[round%len(graphs)] })

			config := experiment.DefaultConfig()
			config.Data, config.L2, config.L1, config.Contacts, config.Directed = p.Path, p.L2, c.l1, contacts, c.directed
			config.Algo, config.Iters = []string{c.spec}, 60
			x, rows := p.Zero(), 0
			_, err := new(experiment.Runner).Run(t.Context(), config, func(row experiment.Row) {
				objective, consensus := p.Observe(x)
				for j := range p.D {
					objective += c.l1 * math.Abs(mat.Sum(x.ColView(j))/float64(n))
				}
				if !near(row.Objective, objective) || !near(row.Consensus, consensus) {
					t.Fatalf("%s on %d nodes: %+v, but the matrix form has objective %v and consensus %v", c.spec, n, row, objective, consensus)
				}
				x = step()
				rows++
			})
			if err != nil || rows != 61 {
				t.Fatalf("%s: %d rows, %v", c.spec, rows, err)
			}
		}
	}
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-9*max(1, math.Abs(want)) }
