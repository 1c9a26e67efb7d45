package stream

// A Chain is a two-state Markov chain, started from its stationary law, whose state in any
// round can be computed without running it from the start.
//
// Each round has one keyed uniform draw u, and the new state is bad if u < P(bad | old state). If u is
// below both of these probabilities, or above both, the old state does not matter. So it is enough to
// look back to the last such round (coupling from the past), which is 1/(enter + leave) rounds ago on
// average if enter + leave ≤ 1.
type Chain struct {
	low, high  float64 // the lesser and the greater probability that the next state is bad
	flips      bool    // whether a u between them reverses the state, or keeps it
	stationary float64 // the probability of the bad state
}

// NewChain takes the probabilities, per round, of entering and of leaving the bad state.
func NewChain(enter, leave float64) Chain {
	if enter == 0 {
		return Chain{}
	}
	stay := 1 - leave
	return Chain{min(enter, stay), max(enter, stay), enter > stay, enter / (enter + leave)}
}

// Bad reports the state in a round, counted from 0, of the chain that key names.
func (c Chain) Bad(key Key, round int64) bool {
	return c.Since(key, round, 0, key.At(0).Float() < c.stationary)
}

// Since is like Bad, but starts from the state wasBad in the round known, which is at most round.
func (c Chain) Since(key Key, round, known int64, wasBad bool) bool {
	if c.low == 0 && c.high == 1 {
		return c.advance(wasBad, round-known) // The new state always depends on the old one.
	}
	for r := round; r > known; r-- {
		if u := key.At(r).Float(); u < c.low || u >= c.high {
			return c.advance(u < c.low, round-r)
		}
	}
	return c.advance(wasBad, round-known)
}

// advance returns the state after that many rounds in which u lay between low and high.
func (c Chain) advance(bad bool, rounds int64) bool { return bad != (c.flips && rounds%2 == 1) }
