package script

import (
	"fmt"
	"slices"
)

// A program is what a script does, for one problem and one choice of options. All nodes share it.
type program struct {
	start    []instruction
	branches []*branch
	numbers  []float64 // a machine's numbers at first: the constants, and zeros
	vectors  int       // how many a machine has
	fields   int       // the first so many of those are the fields of s
	x        int       // the slot of s.x
	widths   []int     // how many vectors each consensus averages
}

const slotOfK = 0

// A branch is one way through iterate. For each k, the conditions of exactly one hold.
type branch struct {
	schedule   []instruction // works out the numbers that depend on k alone
	conditions []condition
	code       []instruction
}

// A condition says whether the number in a slot is other than zero.
type condition struct {
	slot  int
	holds bool
}

// An instruction is either a mix, or local work that run does.
type instruction struct {
	line    int32
	in, out []*value
	run     func(*machine)
	mix     *mixCall
}

type mixCall struct {
	consensus int
	rounds, h *value
}

func copying(to, from *value) instruction {
	run := func(m *machine) { m.numbers[to.slot] = m.numbers[from.slot] }
	if to.kind == vector {
		run = func(m *machine) { copy(m.vectors[to.slot], m.vectors[from.slot]) }
	}
	return instruction{in: []*value{from}, out: []*value{to}, run: run}
}

// assignSlots places the vectors that code makes after the fields, and returns how many slots there are
// in all. A slot is used again once its vector has been read for the last time.
func assignSlots(code []instruction, fields int) (slots int) {
	isTemporary := func(v *value) bool { return v.kind == vector && !v.isField }
	lastUse := map[*value]int{}
	for i, in := range code {
		for _, v := range slices.Concat(in.in, in.out) {
			lastUse[v] = i
		}
	}
	slots = fields
	var free []int
	for i, in := range code {
		for _, v := range in.out {
			if !isTemporary(v) {
				continue
			}
			if len(free) == 0 {
				free = append(free, slots)
				slots++
			}
			v.slot = free[len(free)-1]
			free = free[:len(free)-1]
		}
		for _, v := range slices.Concat(in.in, in.out) {
			if isTemporary(v) && lastUse[v] == i && !slices.Contains(free, v.slot) {
				free = append(free, v.slot)
			}
		}
	}
	return slots
}

// maxRounds bounds the rounds of one mix. No run gets through so many.
const maxRounds = 1e9

func checkRounds(rounds float64) error {
	if rounds < 0 || !isWhole(rounds) {
		return fmt.Errorf("rounds= must be a whole number of at least 0, not %v: write max(0, ceil(…))", rounds)
	}
	return nil
}

// checkSchedule goes through the first iterations, to find before the run what would go wrong in them.
// It checks other numbers than the rounds for fewer, since a power of k may overflow where no run goes.
func (p *program) checkSchedule() error {
	const roundsChecked, numbersChecked = 10000, 100
	m := &machine{program: p, numbers: slices.Clone(p.numbers)}
	last := numbersChecked
	if p.roundsVary() {
		last = roundsChecked
	}
	for k := 1; k <= last; k++ {
		if _, err := m.plan(k); err != nil {
			return err
		}
		for _, in := range p.branches[m.branch].schedule {
			if k <= numbersChecked && !isFinite(m.numbers[in.out[0].slot]) {
				return mistake(in.line, "at k = %d, %s", k, notFinite)
			}
		}
	}
	return nil
}

// roundsVary reports whether an iteration's mixes or their rounds may depend on k.
func (p *program) roundsVary() bool {
	var first []mixCall
	for i, b := range p.branches {
		var calls []mixCall
		for _, in := range b.code {
			if in.mix != nil {
				calls = append(calls, *in.mix)
			}
		}
		if i == 0 {
			first = calls
		}
		sameConstant := func(a, b mixCall) bool { return a.rounds.kind == constant && a.rounds.slot == b.rounds.slot }
		if !slices.EqualFunc(calls, first, sameConstant) {
			return true
		}
	}
	return false
}
