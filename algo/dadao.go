package algo

import (
	"fmt"
	"math"

	"github.com/gossiplab/gossiplab/internal/numeric/vec"
)

// dadao is DADAO. With ν = μ/2, r = √(ν/L), g = ∇f_i(x), and m the node's own message less its neighbour's:
//
//	gradient tick:  q = g − νx − Y;  x −= q/4L;  X −= q/4Lr;  Y += (1 + r/4)q
//	link tick:      send y + z;  z −= m/2;  Z −= Bm
//
// Between ticks the six vectors drift:
//
//	x′ = r(X − x)/8    y′ = r(Y − y)/4           z′ = r(Z − z)/4
//	X′ = r(x − X)/8    Y′ = −(y + z + νX)/2r     Z′ = r(z − Z)/8
//
// The limit is the optimum only while the nodes' z + 2Z add up to zero.
type dadao struct {
	node           Node
	l, nu, r, gain float64 // gain is B
	time           float64 // up to which the vectors have drifted

	x, bigX, y, bigY, z, bigZ, q []float64
}

// drift solves the six equations exactly. x and X relax to their mean, and so do z and Z. Those four
// drive y and Y, which are a damped oscillator.
func (m *dadao) drift(t float64) {
	h, r, nu := t-m.time, m.r, m.nu
	if h == 0 {
		return
	}
	m.time = t
	damping := math.Exp(-r * h / 8)
	frequency := math.Sqrt(8-r*r) / 8
	sin, cos := math.Sincos(frequency * h)
	sin *= damping / frequency
	cos *= damping
	uFromU, uFromV := cos-sin*r/8, sin*r/4
	vFromU, vFromV := -sin/(2*r), cos+sin*r/8
	dampingOfX, dampingOfZ := damping*damping, damping*damping*damping
	k := 1 / (1 + 3*r*r/8)

	n := len(m.x)
	x, bigX, y, bigY, z, bigZ := m.x, m.bigX[:n], m.y[:n], m.bigY[:n], m.z[:n], m.bigZ[:n]
	for j := range x {
		meanX := (x[j] + bigX[j]) / 2
		b := (z[j] - bigZ[j]) * (2.0 / 3)
		meanZ := z[j] - b
		a := x[j] - meanX
		rest := -meanZ - nu*meanX // where y and Y come to rest
		u := y[j] - (rest + nu*a - k*b)
		v := bigY[j] - (rest + k*b/2)

		a *= dampingOfX
		b *= dampingOfZ
		x[j], bigX[j] = meanX+a, meanX-a
		z[j], bigZ[j] = meanZ+b, meanZ-b/2
		y[j] = uFromU*u + uFromV*v + (rest + nu*a - k*b)
		bigY[j] = vFromU*u + vFromV*v + (rest + k*b/2)
	}
}

func (m *dadao) GradientTick(t float64) {
	m.drift(t)
	q := m.q
	m.node.Gradient(q, m.x)
	vec.AddScaled(q, -m.nu, m.x)
	vec.AddScaled(q, -1, m.bigY)
	vec.AddScaled(m.x, -1/(4*m.l), q)
	vec.AddScaled(m.bigX, -1/(4*m.l*m.r), q)
	vec.AddScaled(m.bigY, 1+m.r/4, q)
}

func (m *dadao) LinkTick(t float64, _ int, message []float64) {
	m.drift(t)
	vec.Combine(message, 1, m.y, 1, m.z)
}

func (m *dadao) Receive(t float64, _ int, sent, received []float64) {
	m.drift(t)
	for j := range sent {
		difference := sent[j] - received[j]
		m.z[j] -= difference / 2
		m.bigZ[j] -= m.gain * difference
	}
}

func (m *dadao) Estimate(t float64, x []float64) {
	pull := -math.Expm1(-m.r*(t-m.time)/4) / 2
	vec.Combine(x, 1-pull, m.x, pull, m.bigX)
}

func (m *dadao) State(s State) {
	s.Floats(&m.time)
	s.Vectors(m.x, m.bigX, m.y, m.bigY, m.z, m.bigZ)
}

var dadaoMethod = Method{
	Name:   "dadao",
	Doc:    "DADAO: accelerated and exact, with no rounds (Nabli and Oyallon 2023)",
	Proven: Changing,
	PrepareClocks: func(s *Setup) (func(Node) ClockMachine, error) {
		if s.MuLocal <= 0 {
			return nil, s.notStronglyConvex()
		}
		c := s.Clocks(s.Dim)
		nu := s.MuLocal / 2
		r := math.Sqrt(nu / s.LLocal)
		gain := 2 * c.Chi1 / r
		if c.Exchanges < c.LeastExchanges*(1-1e-9) {
			gain = 1 / (c.Chi2 * r)
			s.Warn(fmt.Sprintf("its proof needs exchanges=%.4g or more here; with fewer it runs with the lower gain B = 1/(χ₂r), which is measured, not proven", c.LeastExchanges))
		}
		gain *= (1 - c.Loss) / (1 + c.Delay) // since loss and delay leave fewer exchanges
		return func(n Node) ClockMachine {
			return &dadao{
				node: n, l: s.LLocal, nu: nu, r: r, gain: gain,
				x: s.Vector(), bigX: s.Vector(), y: s.Vector(), bigY: s.Vector(), z: s.Vector(), bigZ: s.Vector(), q: s.Vector(),
			}
		}, nil
	},
}
