package algo

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// asySonata is ASY-SONATA, which needs no synchrony. From z_i = ∇f_i(x_i), and with the
// newest (v_j, ρ_ij) that it has from each neighbour:
//
//	v_i = x_i − ηz_i;  x_i⁺ = R_ii v_i + Σ R_ij v_j
//	h = z_i + Σ (ρ_ij − used_ij) + ∇f_i(x_i⁺) − ∇f_i(x_i);  used_ij = ρ_ij
//	z_i = C_ii h;  ρ_ji += C_ji h;  send (v_i, ρ_ji)
//
// The running sums ρ are kept per link with C applied, so that no mass is lost when churn
// changes the weights. A neighbour that was never heard has v_i in its place. The weights
// are C_ij = 1/(outdeg_j + 1) and R_ij = 1/(indeg_i + 1).
type asySonata struct {
	gradients
	step        float64
	own         float64   // the weight of v_i
	others      []float64 // Σ R_ij v_j
	inflow      []float64 // Σ (ρ_ij − used_ij)
	x, v, z     []float64
	sent, heard *Ledger // of (v, ρ)
}

func (m *asySonata) Begin(k int) int {
	if k == 1 {
		copy(m.z, m.change(m.x))
	}
	vec.Combine(m.v, 1, m.x, -m.step, m.z)
	vec.Combine(m.x, m.own, m.v, 1, m.others)
	vec.AddScaled(m.z, 1, m.inflow)
	vec.AddScaled(m.z, 1, m.change(m.x)) // now h
	return 1
}

func (m *asySonata) Send(out *Outbox) {
	for l, peer := range out.Peers {
		message := m.sent.Of(peer)
		copy(message, m.v)
		vec.AddScaled(message[len(m.v):], out.Weights[l], m.z)
		out.Each[l] = message
	}
	vec.Scale(m.z, out.Self, m.z)
}

func (m *asySonata) Receive(in *Inbox) {
	d, weight := len(m.x), 1/float64(len(in.Peers)+1)
	m.own = 1
	clear(m.others)
	clear(m.inflow)
	for l, peer := range in.Peers {
		if message := in.Data[l]; message != nil {
			heard := m.heard.Of(peer)
			vec.Combine(heard[d:], 1, message[d:], -1, heard[d:])
			vec.AddScaled(m.inflow, 1, heard[d:])
			copy(heard, message)
		}
		if heard := m.heard.Find(peer); heard != nil {
			vec.AddScaled(m.others, weight, heard[:d])
			m.own -= weight
		}
	}
}

func (m *asySonata) End() {}

func (m *asySonata) Iterate() []float64 { return m.x }

func (m *asySonata) State(s State) {
	s.Floats(&m.own)
	s.Vectors(m.others, m.inflow, m.x, m.v, m.z, m.last)
	m.sent.State(s)
	m.heard.State(s)
}

// asySonataStep is safe, and grows with the degree, since a node steps along only the share
// 1/(degree + 1) of the tracked gradient that it keeps. Old messages make the network ring
// like a delay line, which bears far less; the limits are from runs with constant delays.
func asySonataStep(s *Setup) float64 {
	shares := float64(s.LeastDegree + 1)
	step := shares / 2
	if s.Directed {
		step *= min(1, 6*s.rate()*s.rate())
	} else if !s.Static {
		step = min(1, 2*s.rate())
	}
	if age := s.Age; age > 0 {
		step = min(step/(1+age/2), 1.5, 6/(1+age), math.Pow(max(shares, 3)/(1+age), 2)/2)
	}
	return step / s.LLocal
}

var asySonataMethod = Method{
	Name:      "asy-sonata",
	Doc:       "gradient tracking that needs no synchrony and survives loss (Tian, Sun and Scutari 2020)",
	Proven:    Directed | Asynchronous,
	Needs:     ColumnWeights | OwnRule | PerPeer,
	Consensus: "none",
	Step:      "from a pilot search",
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		s.Pilot()
		step := s.Step(func() float64 { return asySonataStep(s) })
		return func(n Node) Machine {
			return &asySonata{
				gradients: newGradients(s, n), step: step, own: 1,
				others: s.Vector(), inflow: s.Vector(), x: s.Vector(), v: s.Vector(), z: s.Vector(),
				sent: NewLedger(2 * s.Dim), heard: NewLedger(2 * s.Dim),
			}
		}, nil
	},
}
