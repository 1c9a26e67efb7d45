package algo

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gossiplab/gossiplab/internal/testkit/naive"
)

// exchange does one round by hand. It gives deliver each link's message, and uses the one
// that it returns.
func exchange(machines []Consensus, w *mat.Dense, deliver func(from, to int, message []float64) []float64) {
	inboxes := make([]Inbox, len(machines))
	for from, m := range machines {
		out := Outbox{Links: Links{Self: w.At(from, from)}}
		for to := range machines {
			if to != from && w.At(to, from) > 0 {
				out.Peers, out.Weights, out.Each = append(out.Peers, int32(to)), append(out.Weights, w.At(to, from)), append(out.Each, nil)
			}
		}
		m.Send(&out)
		inboxes[from].Self = out.Self
		for l, to := range out.Peers {
			in := &inboxes[to]
			in.Peers, in.Weights = append(in.Peers, int32(from)), append(in.Weights, out.Weights[l])
			in.Data = append(in.Data, deliver(from, int(to), append(append([]float64{}, out.All...), out.Each[l]...)))
		}
	}
	for i, m := range machines {
		m.Receive(&inboxes[i])
	}
}

var unobserved = Node{Mixed: func(_, _ []float64) {}}

func start(random *rand.Rand, n int, build func() Consensus) (machines []Consensus, mean float64) {
	for range n {
		v := random.NormFloat64()
		m := build()
		m.Start([]float64{v})
		machines, mean = append(machines, m), mean+v/float64(n)
	}
	return machines, mean
}

func TestMixingKeepsTheMeanAndReachesIt(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 3 + random.IntN(8)
		graphs, _ := naive.NewGraphs(t, random, n, 1, false, false)
		w := graphs[0].Metropolis()
		values := naive.Eigenvalues(w)
		for name, build := range map[string]func() Consensus{
			"gossip":    func() Consensus { return newGossip(unobserved, 1) },
			"fastmix":   func() Consensus { return newFastMix(unobserved, 1, fastMixMomentum(max(-values[0], values[n-2]))) },
			"chebyshev": func() Consensus { return newChebyshev(unobserved, 1, 1-values[n-2], 1-values[0]) },
		} {
			machines, want := start(rand.New(rand.NewPCG(seed, 2)), n, build)
			for round := range 300 {
				exchange(machines, w, func(_, _ int, message []float64) []float64 { return message })
				var mean float64
				for _, m := range machines {
					mean += m.Result()[0] / float64(n)
				}
				if math.Abs(mean-want) > 1e-12 {
					t.Fatalf("seed %d: %s moved the mean from %v to %v by round %d", seed, name, want, mean, round)
				}
			}
			if got := machines[0].Result()[0]; math.Abs(got-want) > 1e-12 {
				t.Errorf("seed %d: %s ended at %v, not %v", seed, name, got, want)
			}
		}
	}
}

// Messages are lost or held back at random, on links that come and go.
func TestRatioConsensusConservesMass(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 3))
		n := 2 + random.IntN(6)
		graphs, _ := naive.NewGraphs(t, random, n, 3, true, true)
		machines, mean := start(random, n, func() Consensus { return newRatio(unobserved, 1) })
		delayed := map[[2]int][]float64{}
		for round := range 1500 {
			exchange(machines, graphs[round%3].Column(), func(from, to int, message []float64) []float64 {
				link := [2]int{from, to}
				earlier := delayed[link]
				delete(delayed, link)
				switch random.IntN(4) {
				case 0:
					return nil
				case 1:
					delayed[link] = message
					return earlier
				}
				return message
			})
			for entry, want := range []float64{mean * float64(n), float64(n)} {
				var mass float64
				for _, m := range machines {
					r := m.(*ratio)
					mass += r.z[entry]
					for _, peer := range r.sent.peers {
						mass += r.sent.Find(peer)[entry]
					}
					for _, peer := range r.heard.peers {
						mass -= r.heard.Find(peer)[entry]
					}
				}
				if math.Abs(mass-want) > 1e-9 {
					t.Fatalf("seed %d, round %d: mass %v, not %v", seed, round, mass, want)
				}
			}
		}
		if got := machines[0].Result()[0]; math.Abs(got-mean) > 1e-6 {
			t.Errorf("seed %d: ended at %v, not %v", seed, got, mean)
		}
	}
}

func TestRatioIgnoresAnotherConsensusAndSurvivesSilence(t *testing.T) {
	w := mat.NewDense(2, 2, []float64{0.5, 0.5, 0.5, 0.5})
	a, b := newRatio(unobserved, 1), newRatio(unobserved, 1)
	a.Start([]float64{3})
	b.Start([]float64{5})
	b.Start([]float64{7})
	for range 1200 { // until the weights underflow
		exchange([]Consensus{a, b}, w, func(_, _ int, message []float64) []float64 { return message })
	}
	if a.Result()[0] != 3 || b.Result()[0] != 7 {
		t.Errorf("results %v and %v, not the inputs", a.Result(), b.Result())
	}
}

// The two properties of A^k in the paper's appendix, with A = 1/q.
func TestCoefficientsGrowAsTheLemmaSays(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for range 200 {
		l := math.Exp(10*random.Float64() - 5)
		mu := l * math.Exp(-1-14*random.Float64())
		q, total := l, 0.0
		for k := 1.0; k <= 500; k++ {
			if least := math.Pow(1+math.Sqrt(mu/l)/2, 2*(k-1)) / l; 1/q < least*(1-1e-12) {
				t.Fatalf("L = %v, μ = %v: A^%v = %v is below %v", l, mu, k, 1/q, least)
			}
			total += 1 / q
			if total*q > 1+math.Sqrt(l/mu) {
				t.Fatalf("L = %v, μ = %v: ΣA/A^%v = %v", l, mu, k, total*q)
			}
			_, q = nextCoefficients(q, l, mu)
		}
	}
}
