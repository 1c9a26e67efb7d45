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

// rounds gives a round to each step of time that has a link. A contact with no end is a span of one step.
func (c *contactList) rounds(slot *big.Rat) ([][]Edge, error) {
	when, err := moments(c.file, c.stamps, slot)
	if err != nil {
		return nil, err
	}
	if c.state != none {
		return spread(c.file, c.switches(when))
	}
	spans := make([]span, len(c.edges))
	for k, at := range c.timed {
		if when[at.end].rank < when[at.start].rank {
			return nil, c.file.Errorf(int(at.line), "the contact ends at %s, before it starts: the end is a time, not a duration", text.Quote(c.stamps.Cells[at.end]))
		}
		spans[k] = span{c.edges[k], when[at.start].step, when[at.end].step}
	}
	return spread(c.file, spans)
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
func (c *contactList) switches(when []moment) []span {
	_, place := c.order()
	order := make([]int, len(c.edges))
	for k := range order {
		order[k] = k
	}
	// At one time, a link that goes down and comes up stays up, whichever line is first.
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(when[c.timed[a].start].rank, when[c.timed[b].start].rank) })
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
			open[link] = opened{c.edges[k], at.start, when[at.start].rank}
		case at.up:
			o.latest = when[at.start].rank
			open[link] = o
		case !isUp:
			unmatched = cmp.Or(unmatched, int(at.line))
		case when[o.stamp].rank == when[at.start].rank:
			delete(open, link)
		case o.latest != when[at.start].rank:
			end := when[at.start]
			if end.opens {
				end.step--
			}
			spans = append(spans, span{o.edge, when[o.stamp].step, end.step})
			delete(open, link)
		}
	}
	last := when[c.timed[order[len(order)-1]].start].step
	for _, o := range open {
		spans = append(spans, span{o.edge, when[o.stamp].step, last})
	}
	if unmatched > 0 {
		c.file.Notef("a link that goes down without being up, as on line %d, is ignored", unmatched)
	}
	return spans
}

// spread puts each link in the rounds of its span. It checks the limits before it makes any round.
func spread(f *text.File, spans []span) ([][]Edge, error) {
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	var links, rounds, skipped int64
	for k := range spans {
		s := &spans[k]
		skipped = max(skipped, s.first-rounds)
		s.first, s.last = s.first-skipped, s.last-skipped
		links, rounds = links+s.last-s.first+1, max(rounds, s.last+1)
		if links > MaxEdges || rounds > int64(max(MaxRounds, len(spans))) {
			return nil, f.Errorf(0, "spread over the time that they last, the contacts pass the limit of %d links or %d rounds: give a wider --slot", MaxEdges, MaxRounds)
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
