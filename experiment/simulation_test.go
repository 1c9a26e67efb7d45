package experiment

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/numeric/vec"
	"github.com/gossiplab/gossiplab/internal/testkit/naive"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/network"
)

// The probe takes a gradient step and then gossips for two rounds.
type probe struct {
	algo.Consensus
	node algo.Node
	x, g []float64
}

const probeStep, probeRounds = 0.05, 2

// probeH is the h that the probe gives a warm consensus, which differs between nodes that are out of step.
func probeH(k int) float64 { return probeStep * float64(1+k%3) }

func (m *probe) Begin(k int) int {
	m.node.Gradient(m.g, m.x)
	vec.AddScaled(m.x, -probeStep, m.g) // so a row cut in mid-iteration must not read x
	algo.StartStep(m.Consensus, m.x, probeH(k))
	return probeRounds
}

func (m *probe) End()               { copy(m.x, m.Result()) }
func (m *probe) Iterate() []float64 { return m.x }
func (m *probe) State(s algo.State) { s.Vectors(m.x); m.ConsensusState(s) }

func init() {
	algo.Register(algo.Method{Name: "probe", Warm: true, Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
		return func(n algo.Node) algo.Machine { return &probe{s.Consensus(n, s.Dim), n, s.Vector(), s.Vector()} }, nil
	}})
}

// An eventSimulation runs the probe on one thread, one event at a time in the order of
// virtual time, and keeps every message for ever. It shares only the random draws with the
// simulator, which works round by round.
type eventSimulation struct {
	p      *naive.Problem
	graphs []naive.Graph
	model  *wire.Model
	mixer  string
	nodes  []eventNode
	log    []letter
	events []happening

	// With instants, row k is the network when its mean iteration reaches k. Otherwise it has each
	// node's own k-th iterate, and the time when the last node had that.
	instants bool
	rows     [][]eventNode
	times    []wire.Time
	sent     []int // messages by each row, with instants
}

type eventNode struct {
	x, z                     []float64
	h                        float64
	flows                    [][]float64 // by peer
	ready, listening         bool
	stopped, down, absent    bool
	ownIterations, gradients int
	since                    wire.Time // when it sent, or will
	rounds, iteration        int
	graph                    int64
}

type letter struct {
	from, to          int
	round             int64
	sent, arrival     wire.Time
	lost, inTime      bool
	unsent, forgotten bool
	value, flow       []float64
	h                 float64
}

// A happening is an --event on the nodes from first to last.
type happening struct {
	kind        string
	first, last int
	timed       bool
	at, length  int64 // rounds or microseconds; a length of 0 lasts
}

func (h happening) String() string {
	unit := map[bool]string{true: "us"}[h.timed]
	text := fmt.Sprintf(" event=%s:nodes=%d-%d,at=%d%s", h.kind, h.first, h.last, h.at, unit)
	if h.length > 0 {
		text += fmt.Sprintf(",for=%d%s", h.length, unit)
	}
	return text
}

// under counts the events of a kind that node i is under at the moment of node j's clock.
func (s *eventSimulation) under(kind string, i, j int, also func(happening) bool) (count int) {
	n := &s.nodes[j]
	for _, h := range s.events {
		position, unit := int64(n.rounds), int64(1)
		if h.timed {
			position, unit = int64(n.since), 1000
		} else if s.model.Timing == wire.Free {
			position = int64(n.since / s.model.Tick)
		}
		active := position >= h.at*unit && (h.length == 0 || position < (h.at+h.length)*unit)
		if h.kind == kind && h.first <= i && i <= h.last && active != (kind == "join") && (also == nil || also(h)) {
			count++
		}
	}
	return count
}

func (s *eventSimulation) slowed(i int, d wire.Time) wire.Time {
	for range s.under("slow", i, i, nil) {
		if !s.nodes[i].stopped {
			d *= 10
		}
	}
	return d
}

func (s *eventSimulation) stopOrStart(i int) {
	n := &s.nodes[i]
	wasDown := n.down
	n.absent = s.under("leave", i, i, nil)+s.under("join", i, i, nil) > 0
	n.down = n.absent || s.under("crash", i, i, nil) > 0
	n.stopped = n.down || s.under("pause", i, i, nil) > 0
	if !wasDown || n.down {
		return
	}
	n.x, n.ownIterations = make([]float64, s.p.D), 0
	for _, flow := range n.flows {
		clear(flow)
	}
	for k, l := range s.log {
		heard := l.round < int64(n.rounds)
		if s.model.Timing == wire.Free {
			heard = l.sent < n.since
		}
		s.log[k].forgotten = l.forgotten || l.to == i && l.arrival <= n.since && heard
	}
}

func (s *eventSimulation) begin(i int) {
	n := &s.nodes[i]
	s.stopOrStart(i)
	n.z, n.ready = slices.Clone(n.x), false
	if n.stopped && s.model.Timing == wire.Free && s.model.Compute != nil {
		n.since += s.model.Compute(i, int64(n.iteration))
	}
	if n.stopped {
		return
	}
	n.ownIterations++
	for j, g := range s.p.Gradient(i, n.x) {
		n.z[j] -= probeStep * g
	}
	n.h = 1
	if s.mixer == "warm" {
		n.h = probeH(n.ownIterations)
		for _, flow := range n.flows {
			for k := range flow {
				n.z[k] += n.h * flow[k]
			}
		}
	}
	if s.model.Compute != nil {
		n.since += s.slowed(i, s.model.Compute(i, int64(n.gradients)))
	}
	n.gradients++
}

func (s *eventSimulation) graph(i int) naive.Graph {
	return s.graphs[int(s.nodes[i].graph)%len(s.graphs)]
}

func (s *eventSimulation) send(i int) {
	n := &s.nodes[i]
	n.listening, n.graph = true, int64(n.rounds)
	if s.model.Timing == wire.Free {
		n.graph = int64(n.since / s.model.Tick)
	}
	for j, linked := range s.graph(i)[i] {
		if linked {
			l := letter{from: i, to: j, round: n.graph, sent: n.since, value: n.z, flow: slices.Clone(n.flows[j]), h: n.h}
			fate := s.model.FateOf(n.graph, 0, int32(i), int32(j))
			outside := func(other int) func(happening) bool {
				return func(h happening) bool { return other < h.first || other > h.last }
			}
			if n.stopped || s.under("cut", i, i, outside(j))+s.under("cut", j, i, outside(i)) > 0 {
				fate = s.model.LostForGood(n.graph, 0, int32(i), int32(j))
			}
			l.arrival, l.lost, l.unsent = n.since+fate.Arrival, fate.Lost, n.stopped
			s.log = append(s.log, l)
		}
	}
}

// due is when node i acts next, given the messages sent so far.
func (s *eventSimulation) due(i int) wire.Time {
	n := &s.nodes[i]
	if !n.listening {
		return n.since
	} else if s.model.Timing == wire.Free {
		return n.since + s.slowed(i, s.model.Tick*wire.Time(s.model.Slowdown(i)))
	}
	due := n.since
	if n.stopped && s.model.Timing == wire.Deadline { // it keeps up with its neighbours
		for j, linked := range s.graph(i)[i] {
			k := slices.IndexFunc(s.log, func(l letter) bool { return l.from == j && l.to == i && l.round == n.graph })
			if linked && k < 0 {
				return wire.Never
			} else if linked {
				due = max(due, s.log[k].sent)
			}
		}
		return due
	}
	for j, linked := range s.graph(i)[i] {
		if linked {
			first, fresh := wire.Never, wire.Never
			for _, l := range s.log {
				if l.from == j && l.to == i && l.round <= n.graph && l.round >= n.graph-s.model.Staleness && !(l.lost && s.model.Timing == wire.Deadline) {
					first = min(first, l.arrival)
					if l.round == n.graph {
						fresh = l.arrival
					}
				}
			}
			due = max(due, first, min(fresh, n.since+s.model.Wait))
		}
	}
	if s.model.Timing == wire.Deadline {
		due = min(due, n.since+s.model.Wait)
	}
	return due
}

// message returns what node i mixes in from j when it goes on at now, or nil.
func (s *eventSimulation) message(i, j int, now wire.Time) *letter {
	n, m := &s.nodes[i], s.model
	var best *letter
	for k := range s.log {
		l := &s.log[k]
		if l.from != j || l.to != i || l.lost || l.arrival > now || m.Timing != wire.Free && l.round > n.graph {
			continue
		}
		l.inTime = l.inTime || l.round == n.graph
		l.forgotten = l.forgotten || n.stopped && l.round == n.graph && (m.Timing == wire.Sync || m.Timing == wire.Deadline)
		if l.forgotten || n.stopped {
			continue
		}
		recent := m.Timing == wire.Free || m.Missing == wire.Stale || l.round >= n.graph-m.Staleness
		if recent && (l.inTime || m.Timing != wire.Deadline) && (best == nil || l.round > best.round) {
			best = l
		}
	}
	if best == nil || m.Missing == wire.Symmetric && slices.ContainsFunc(s.log, func(l letter) bool {
		return l.from == i && l.to == j && l.round == n.graph && (l.lost || m.Timing == wire.Deadline && l.arrival > best.sent+m.Wait)
	}) {
		return nil
	}
	return best
}

func (s *eventSimulation) receive(i int, now wire.Time) {
	n, w := &s.nodes[i], s.graph(i).Metropolis()
	mixed := make([]float64, s.p.D)
	for j := range s.nodes {
		value := n.z
		if l := s.message(i, j, now); l != nil && s.mixer == "gossip" {
			value = l.value
		} else if l != nil && s.graph(i)[i][j] {
			for k, ours := range n.flows[j] {
				delta := w.At(i, j)*(l.value[k]-n.z[k])/max(n.h, l.h) - (ours+l.flow[k])/2
				n.flows[j][k] += delta
				mixed[k] += n.h * delta
			}
		}
		for k := range mixed {
			mixed[k] += w.At(i, j) * value[k]
		}
	}
	n.z, n.listening, n.since = mixed, false, now
	n.rounds++
	if n.rounds%probeRounds != 0 {
		if s.model.Timing == wire.Deadline {
			s.send(i)
		}
		return
	}
	if !n.stopped {
		n.x = n.z
	}
	n.iteration++
	if !s.instants {
		s.rows[n.iteration][i] = *n
		s.times[n.iteration] = max(s.times[n.iteration], now)
	}
	n.ready = true
}

func (s *eventSimulation) run(iterations int) {
	free := s.model.Timing == wire.Free
	s.nodes, s.times = make([]eventNode, s.p.N), make([]wire.Time, iterations+1)
	s.sent = make([]int, iterations+1)
	for range s.times {
		s.rows = append(s.rows, make([]eventNode, s.p.N))
	}
	for i := range s.nodes {
		s.nodes[i].x = make([]float64, s.p.D)
		for range s.nodes {
			s.nodes[i].flows = append(s.nodes[i].flows, make([]float64, s.p.D))
		}
		s.nodes[i].ready = true
		s.stopOrStart(i)
		s.rows[0][i] = s.nodes[i]
	}
	// At one instant, a message is heard if it is sent for an earlier or the same round, but
	// under free timing never.
	rank := func(i int) int {
		n := &s.nodes[i]
		listening := map[bool]int{true: 1}[n.listening]
		if free {
			return -listening
		}
		return 2*n.rounds + listening
	}
	for row, now := 1, wire.Time(0); row <= iterations; {
		next, total, ending := -1, 0, false
		for i, n := range s.nodes {
			total += n.iteration
			ending = ending || n.listening && s.due(i) <= now
			if (s.instants || n.iteration < iterations) && (next < 0 || cmp.Or(cmp.Compare(s.due(i), s.due(next)), rank(i)-rank(next)) < 0) {
				next = i
			}
		}
		switch {
		case next < 0:
			return
		case s.instants && total >= row*s.p.N && !ending:
			copy(s.rows[row], s.nodes)
			s.times[row], s.sent[row] = now, len(s.sentLetters())
			row++
		case s.nodes[next].listening:
			now = s.due(next)
			s.receive(next, now)
		case s.nodes[next].ready:
			s.begin(next)
			if s.model.Timing == wire.Deadline && s.nodes[next].since == now {
				s.send(next)
			}
		default:
			s.send(next)
		}
	}
}

func (s *eventSimulation) sentLetters() []letter {
	return slices.DeleteFunc(slices.Clone(s.log), func(l letter) bool { return l.unsent })
}

// observe returns the members' objective at the running nodes' average, and those nodes' consensus error and number.
func (s *eventSimulation) observe(row []eventNode) (objective, consensus float64, running int) {
	mean := make([]float64, s.p.D)
	var members []int
	for i, n := range row {
		if !n.absent {
			members = append(members, i)
		}
		if !n.stopped {
			running++
			floats.Add(mean, n.x)
		}
	}
	floats.Scale(1/float64(running), mean)
	for _, n := range row {
		if !n.stopped {
			consensus += math.Pow(floats.Distance(n.x, mean, 2), 2)
		}
	}
	for _, i := range members {
		objective += s.p.Value(i, mean) / float64(len(members))
	}
	return objective, consensus, running
}

// randomEvents spares node 0. With no time, it has none that needs it.
func randomEvents(random *rand.Rand, nodes int, timePasses bool) (events []happening) {
	for range 1 + random.IntN(3) {
		h := happening{kind: pick(random, "cut", "pause", "crash", "crash", "leave", "join", "slow"), first: 1 + random.IntN(nodes-1)}
		h.last = h.first + random.IntN(nodes-h.first)
		h.timed = timePasses && random.IntN(3) > 0
		h.at = int64(random.IntN(8))
		if h.kind != "leave" && h.kind != "join" {
			h.length = int64(random.IntN(7))
		}
		if h.timed {
			h.at, h.length = 1500*h.at, 1500*h.length
		}
		if h.kind != "slow" || timePasses {
			events = append(events, h)
		}
	}
	return events
}

func TestTimingsMatchAnEventSimulation(t *testing.T) {
	const iterations = 6
	oneCore(t)
	for seed := range uint64(700) {
		random := rand.New(rand.NewPCG(seed, 5))
		n := 3 + random.IntN(3)
		s := eventSimulation{p: naive.NewProblem(t, random, n, 2, 0.1), mixer: pick(random, "gossip", "gossip", "flow", "warm")}
		var contacts string
		s.graphs, contacts = naive.NewGraphs(t, random, n, 1+random.IntN(3), false, true)
		faults := fmt.Sprint("seed=", seed, randomFaults(random, pick(random, "sync", "deadline", "deadline", "async", "async", "free", "free")))
		text := fmt.Sprintf("algo=probe:consensus=%s iters=%d nodes= l2=0.1 data=%s contacts=%s %s", s.mixer, iterations, s.p.Path, contacts, faults)
		c := configure(t, text)
		if seed >= 300 {
			s.events = randomEvents(random, n, c.Compute != "")
		}
		for _, h := range s.events {
			text += h.String()
			faults += h.String()
		}
		conditions := network.Conditions{Timing: c.Timing, Missing: c.Missing, Latency: c.Latency, Compute: c.Compute, Drop: c.Drop, Stragglers: c.Stragglers}
		var err error
		if s.model, err = conditions.Model(n, false, seed); err != nil {
			t.Fatal(err)
		}
		if s.mixer != "gossip" && s.model.Missing != wire.Retry {
			s.model.Missing = wire.Self
		}
		s.instants = !s.model.Lockstep()
		s.run(iterations)
		result, rows := run(t, text)
		for k, row := range rows {
			objective, consensus, running := s.observe(s.rows[k])
			if row.Running != running || row.Time != s.times[k].Seconds() || !near(row.Objective, objective, 1e-12) || !near(row.Consensus, consensus, 1e-12) {
				t.Fatalf("%s: %+v, but the events give time %v, objective %v and consensus %v", faults, row, s.times[k].Seconds(), objective, consensus)
			}
			if s.instants && s.model.Missing != wire.Retry && row.Messages != int64(s.sent[k]) {
				t.Fatalf("%s: %+v, but the events have sent %d messages by then", faults, row, s.sent[k])
			}
		}
		var lost, late, inFlight int64
		for _, l := range s.sentLetters() {
			if l.lost {
				lost++
			} else if s.instants && l.arrival > s.times[iterations] {
				inFlight++
			} else if !l.inTime && l.round < int64(s.nodes[l.to].rounds) {
				late++
			}
		}
		o := result.Runs[0]
		if s.model.Missing != wire.Retry && (o.Messages != int64(len(s.sentLetters())) || o.Dropped != lost) || s.model.Tick == 0 && s.events == nil && o.Late != late ||
			s.instants && o.InFlight != inFlight || len(rows) != iterations+1 {
			t.Fatalf("%s: %+v, but the events have %d messages, %d lost, %d late and %d in flight", faults, o, len(s.log), lost, late, inFlight)
		}
	}
}
