package script

import (
	"slices"

	"github.com/gossiplab/gossiplab/algo"
)

// A machine is one node that follows a program. It works until it comes to a mix, waits for that
// mix's rounds, and goes on.
type machine struct {
	program  *program
	gradient func(dst, x []float64)
	numbers  []float64
	vectors  [][]float64

	consensuses []algo.Consensus
	joined      []float64 // the vectors of a mix, end to end

	iterations int // that it has begun
	branch     int // of this iteration
	next       int // the instruction that it has come to
	roundsLeft int // of that instruction
}

func newMachine(p *program, setup *algo.Setup, n algo.Node) *machine {
	m := &machine{program: p, gradient: n.Gradient, numbers: slices.Clone(p.numbers)}
	m.vectors = slices.Collect(slices.Chunk(make([]float64, p.vectors*setup.Dim), setup.Dim))
	for _, width := range p.widths {
		m.consensuses = append(m.consensuses, setup.Consensus(n, width*setup.Dim))
	}
	if len(m.consensuses) > 1 {
		m.consensuses = keptApart(m.consensuses)
	}
	return m
}

// Begin also does the work of start, the first time, so that a gradient there is counted and takes its time.
func (m *machine) Begin(k int) int {
	if m.iterations == 0 {
		for _, in := range m.program.start {
			in.run(m)
		}
	}
	m.iterations++
	rounds, err := m.plan(k)
	if err != nil {
		panic(err)
	}
	m.next = 0
	m.work()
	return rounds
}

// plan chooses the branch for iteration k, and adds up its rounds.
func (m *machine) plan(k int) (rounds int, err error) {
	m.numbers[slotOfK] = float64(k)
	m.branch = slices.IndexFunc(m.program.branches, m.takes)
	for _, in := range m.program.branches[m.branch].mixes {
		if err := checkRounds(m.numbers[in.mix.rounds.slot]); err != nil {
			return 0, mistake(in.line, "at k = %d, %v", k, err)
		}
		rounds += m.roundsOf(in.mix)
	}
	return rounds, nil
}

// takes works out a branch's schedule, and reports whether its conditions hold.
func (m *machine) takes(b *branch) bool {
	for i := range b.schedule {
		b.schedule[i].run(m)
	}
	return !slices.ContainsFunc(b.conditions, func(c condition) bool { return (m.numbers[c.slot] != 0) != c.holds })
}

func (m *machine) roundsOf(call *mixCall) int {
	return int(min(m.numbers[call.rounds.slot], maxRounds))
}

// work goes on until it has started a consensus, or the iteration is done.
func (m *machine) work() {
	code := m.program.branches[m.branch].code
	for ; m.next < len(code); m.next++ {
		in := &code[m.next]
		if in.mix == nil {
			in.run(m)
			continue
		}
		m.joined = m.joined[:0]
		for _, v := range in.in {
			m.joined = append(m.joined, m.vectors[v.slot]...)
		}
		m.roundsLeft = m.roundsOf(in.mix)
		if m.roundsLeft > 0 {
			algo.StartStep(m.consensus(), m.joined, m.numbers[in.mix.h.slot])
			return
		}
		m.endMix(m.joined)
	}
}

func (m *machine) current() *instruction     { return &m.program.branches[m.branch].code[m.next] }
func (m *machine) consensus() algo.Consensus { return m.consensuses[m.current().mix.consensus] }

// endMix takes a mix's result apart into its vectors.
func (m *machine) endMix(result []float64) {
	for _, v := range m.current().out {
		result = result[copy(m.vectors[v.slot], result):]
	}
}

func (m *machine) Send(out *algo.Outbox) { m.consensus().Send(out) }

// Receive does the work that follows a mix, so that its time has passed before the next message leaves.
func (m *machine) Receive(in *algo.Inbox) {
	consensus := m.consensus()
	consensus.Receive(in)
	m.roundsLeft--
	if m.roundsLeft == 0 {
		m.endMix(consensus.Result())
		m.next++
		m.work()
	}
}

// End has nothing left to do, since the last Receive, or else Begin, went on to the end of the code.
func (m *machine) End() {}

func (m *machine) Iterate() []float64 { return m.vectors[m.program.x] }

// State lists the slots in order, so the way in which a program is given them is part of the checkpoint format.
func (m *machine) State(s algo.State) {
	s.Ints(&m.iterations, &m.branch, &m.next, &m.roundsLeft)
	s.Vectors(m.numbers)
	s.Vectors(m.vectors...)
	for _, consensus := range m.consensuses {
		consensus.ConsensusState(s)
	}
}

// entry returns entry i of a vector, or a number whatever i is.
func (m *machine) entry(v *value, i int) float64 {
	if v.kind == vector {
		return m.vectors[v.slot][i]
	}
	return m.numbers[v.slot]
}
