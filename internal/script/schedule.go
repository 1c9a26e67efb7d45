package script

import (
	"fmt"
	"slices"
)

// maxRounds bounds the rounds of one mix. No run gets through so many.
const maxRounds = 1e9

func checkRounds(rounds float64) error {
	if rounds < 0 || !isWhole(rounds) {
		return fmt.Errorf("rounds= must be a whole number of at least 0, not %v: write max(0, ceil(…))", rounds)
	}
	return nil
}

// The first iterations are gone through before the run. Other numbers than the rounds are checked
// for fewer, since a power of k may overflow where no run goes.
const roundsChecked, numbersChecked = 10000, 100

// A use is an iteration in which the mix in a line has rounds.
type use struct {
	k    int
	line int32
}

// checkSchedule finds what would go wrong in the first iterations. It returns each consensus's last use in them.
func (p *program) checkSchedule() (lastUses []use, err error) {
	m := &machine{program: p, numbers: slices.Clone(p.numbers)}
	lastUses = make([]use, len(p.widths))
	for k := 1; k <= roundsChecked; k++ {
		if _, err := m.plan(k); err != nil {
			return nil, err
		}
		taken := p.branches[m.branch]
		for _, in := range taken.schedule {
			if k <= numbersChecked && !isFinite(m.numbers[in.out[0].slot]) {
				return nil, mistake(in.line, "at k = %d, %s", k, notFinite)
			}
		}
		for _, in := range taken.mixes {
			if m.roundsOf(in.mix) > 0 {
				lastUses[in.mix.consensus] = use{k, in.line}
			}
		}
	}
	return lastUses, nil
}

// roundsVary reports whether an iteration's mixes or their rounds may depend on k.
func (p *program) roundsVary() bool {
	sameConstant := func(a, b instruction) bool {
		return a.mix.rounds.kind == constant && a.mix.rounds.slot == b.mix.rounds.slot
	}
	return slices.ContainsFunc(p.branches, func(b *branch) bool { return !slices.EqualFunc(b.mixes, p.branches[0].mixes, sameConstant) })
}
