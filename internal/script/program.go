package script

import "slices"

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
	mixes      []instruction // those of the code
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
