package algo

import (
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// admm is relaxed ADMM, which needs no synchrony. With d_i the degree, and z_ij = 0 at first:
//
//	repeat steps times:  x −= (∇f_i(x) + ρd_i x − Σ_j z_ij)/(L + ρd_i)
//	send q_ij = 2ρx − z_ij;  on hearing a new message from j:  z_ij += relax·(q_ji − z_ij)
//
// Where the graph changes, a node's neighbours are all that it has met. With forget=, a peer that has
// been silent that long has z_ij = 0 and is not counted in d_i, until it is heard again.
type admm struct {
	node          Node
	l, rho, relax float64
	steps, degree int
	x, g, sum     []float64 // the last is Σ z_ij
	links         *Ledger   // of z_ij
	silence       *silence
	messages      []float64
}

func (m *admm) Begin(k int) int {
	if k > 1 {
		m.degree = m.links.Len() - m.silence.forgotten()
	}
	pull := m.rho * float64(m.degree)
	for range m.steps {
		m.node.Gradient(m.g, m.x)
		vec.AddScaled(m.g, pull, m.x)
		vec.AddScaled(m.g, -1, m.sum)
		vec.AddScaled(m.x, -1/(m.l+pull), m.g)
	}
	return 1
}

func (m *admm) Send(out *Outbox) {
	d := len(m.x)
	if len(m.messages) < d*len(out.Peers) {
		m.messages = make([]float64, d*len(out.Peers))
	}
	for l, peer := range out.Peers {
		out.Each[l] = m.messages[l*d : (l+1)*d]
		vec.Combine(out.Each[l], 2*m.rho, m.x, -1, m.links.Of(peer))
	}
}

func (m *admm) Receive(in *Inbox) {
	m.silence.count(in, m.links, func(z []float64) {
		vec.AddScaled(m.sum, -1, z)
		clear(z)
	})
	for l, q := range in.Data {
		if q == nil || in.Seen[l] {
			continue
		}
		z := m.links.Of(in.Peers[l])
		vec.Combine(m.g, m.relax, q, -m.relax, z)
		vec.AddScaled(z, 1, m.g)
		vec.AddScaled(m.sum, 1, m.g)
	}
}

func (m *admm) End() {}

func (m *admm) Iterate() []float64 { return m.x }

func (m *admm) State(s State) {
	s.Vectors(m.x, m.sum)
	m.links.State(s)
	m.silence.state(s)
}

var admmMethod = Method{
	Name:      "admm",
	Doc:       "relaxed ADMM, which needs no synchrony and survives loss (Bastianello, Carli, Schenato and Todescato 2021)",
	Proven:    Asynchronous,
	Needs:     OwnRule | PerPeer,
	Consensus: "none",
	Options: []Option{
		{Name: "rho", Doc: "the penalty ρ; by default from a pilot search", Above: true, Words: []string{"tuned"}},
		{Name: "steps", Doc: "gradient steps on the local problem, which the proof takes as solved", Default: "5", Min: 1, Max: 1e6, Whole: true},
		{Name: "relax", Doc: "how far a message moves z_ij; 0.5 is classical ADMM", Default: "0.5", Above: true, Max: 1},
		forgetOption,
	},
	Prepare: func(s *Setup) (func(Node) Machine, error) {
		s.Pilot()
		degrees, links := s.Degrees(), 0
		for _, d := range degrees {
			links += d
		}
		// ρd_i = √(μL) balances the local problems against the pull between them.
		rho := s.OptionOr("rho", func() float64 {
			return math.Sqrt(max(s.MuGlobal, 1e-4*s.LLocal)*s.LLocal) / max(1, float64(links)/float64(s.Nodes))
		})
		steps, relax := int(s.Option("steps")), s.Option("relax")
		forget := s.Option("forget")
		return func(n Node) Machine {
			return &admm{
				node: n, l: s.LLocal, rho: rho, relax: relax, steps: steps, degree: degrees[n.ID],
				x: s.Vector(), g: s.Vector(), sum: s.Vector(), links: NewLedger(s.Dim), silence: newSilence(forget),
			}
		}, nil
	},
}
