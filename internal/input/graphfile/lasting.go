package graphfile

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// MaxRounds bounds the rounds that contacts which last are spread over.
const MaxRounds = 5_000_000

// A span is a link that stands in every step of time from first to last.
type span struct {
	edge        Edge
	first, last int64
}

// A step is where a stamp falls: in which slot, or with no slot, at which of the distinct times.
type step struct {
	number int64
	opens  bool // the stamp is the step's first moment
}

func (t *timeline) steps(f *text.File, slot *big.Rat) ([]step, error) {
	steps := make([]step, len(t.values))
	for id, v := range t.values {
		steps[id] = (step{int64(t.rank[id]), true})
		if slot == nil {
			continue
		}
		number, opens := t.slotOf(v, slot)
		if number.BitLen() > 60 {
			return nil, tooLong(f)
		}
		steps[id] = step{number.Int64(), opens}
	}
	return steps, nil
}

func tooLong(f *text.File) error {
	return f.Errorf(0, "spread over the time that they last, the contacts pass the limit of %d links or %d rounds: give a wider --slot", MaxEdges, MaxRounds)
}

// intervals are the spans of lines with a start and an end.
func (c *contactList) intervals(t *timeline, steps []step) ([]span, error) {
	spans := make([]span, len(c.edges))
	for k, e := range c.edges {
		at := c.timed[k]
		if t.rank[at.end] < t.rank[at.start] {
			return nil, c.file.Errorf(int(at.line), "the contact ends at %s, before it starts: the end is a time, not a duration", text.Quote(c.times.Cells[at.end]))
		}
		spans[k] = span{e, steps[at.start].number, steps[at.end].number}
	}
	return spans, nil
}

// stateOf reads a cell that says whether a link comes up or goes down.
func (c *contactList) stateOf(cell string) (up, ok bool) {
	v, number := text.Number(cell)
	if c.banner.konect {
		return v > 0, number
	}
	up = strings.EqualFold(cell, "up")
	return up, up || strings.EqualFold(cell, "down")
}

// switches are the spans from each line that says up until before the next that says down, or
// else to the file's last time.
func (c *contactList) switches(t *timeline, steps []step) []span {
	_, place := c.order()
	order := make([]int, len(c.edges))
	for k := range order {
		order[k] = k
	}
	// At one time, a link that goes down and comes up stays up, whichever line is first.
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(t.rank[c.timed[a].start], t.rank[c.timed[b].start]) })
	type opened struct {
		edge   Edge
		stamp  int32
		latest int // the rank of the last time that said up
	}
	var spans []span
	open, unmatched := map[Edge]opened{}, 0
	for _, k := range order {
		at, link := c.timed[k], c.canonical(c.edges[k], place)
		switch o, isUp := open[link]; {
		case at.up && !isUp:
			open[link] = opened{c.edges[k], at.start, t.rank[at.start]}
		case at.up:
			o.latest = t.rank[at.start]
			open[link] = o
		case !isUp:
			unmatched = cmp.Or(unmatched, int(at.line))
		case t.rank[o.stamp] == t.rank[at.start]:
			delete(open, link)
		case o.latest != t.rank[at.start]:
			end := steps[at.start]
			if end.opens {
				end.number--
			}
			spans = append(spans, span{o.edge, steps[o.stamp].number, end.number})
			delete(open, link)
		}
	}
	last := steps[c.timed[order[len(order)-1]].start].number
	for _, o := range open {
		spans = append(spans, span{o.edge, steps[o.stamp].number, last})
	}
	if unmatched > 0 {
		c.file.Notef("a link that goes down without being up, as on line %d, is ignored", unmatched)
	}
	return spans
}

// spread gives a round to each step that has a link. It checks the limits before it makes any.
func spread(f *text.File, spans []span) ([][]Edge, error) {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	var links, rounds, skipped int64
	for k := range spans {
		s := &spans[k]
		skipped = max(skipped, s.first-rounds)
		s.first, s.last = s.first-skipped, s.last-skipped
		if links, rounds = links+s.last-s.first+1, max(rounds, s.last+1); links > MaxEdges || rounds > MaxRounds {
			return nil, tooLong(f)
		}
	}
	if rounds == 0 {
		return nil, f.Empty("link that is up for any time")
	}
	all := make([][]Edge, rounds)
	for _, s := range spans {
		for r := s.first; r <= s.last; r++ {
			all[r] = append(all[r], s.edge)
		}
	}
	return all, nil
}
