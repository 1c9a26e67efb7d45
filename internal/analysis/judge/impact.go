package judge

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// An impact follows one event along the rows.
type impact struct {
	record.Impact
	event record.Event
	level float64     // the method is back once its error stays at or below this
	end   *record.Row // the row that recovery is counted from
	// back is the first row since then from which the error has stayed at its earlier level. That is
	// final once a later event begins, unless the two are too close to tell their effects apart.
	back  *record.Row
	final bool
}

// closeShare of the run so far is too short a time to see what an event did.
const closeShare = 0.1

// Follow has the curve work out what these events do to it. Call it before the first Add.
func (c *Curve) Follow(events []record.Event, p record.Problem) {
	c.problem = p
	c.steep = true
	for _, e := range events {
		c.impacts = append(c.impacts, impact{event: e})
	}
}

// followEvents takes in the last row. previous is the one before it.
func (c *Curve) followEvents(previous *record.Row) {
	if previous == nil {
		return
	}
	begins := func(m impact) bool { return !m.Before.Known && m.event.Position(c.last) > m.event.Start }
	oneBegins := slices.ContainsFunc(c.impacts, begins)
	exact := c.measure.exactBelow(c.problem, c.First())
	before, err := c.measure.Of(previous), c.measure.Of(c.last)
	var level float64
	if oneBegins {
		level = max(c.earlierLevel(before), exact)
	}
	skipped := c.last.Iteration > previous.Iteration+1
	for k := range c.impacts {
		m := &c.impacts[k]
		from, to := m.event.Position(previous), m.event.Position(c.last)
		longOver := func(position float64) bool { return position > (1+closeShare)*m.event.End }
		m.final = m.final || oneBegins && m.back != nil && longOver(from)
		if begins(*m) {
			m.From, m.To = previous.Iteration, previous.Iteration
			m.Before = record.Known(before)
			m.level = level
			m.Coarse = skipped && c.steep && from < m.event.Start
			if m.event.End == m.event.Start {
				m.end, m.back = previous, previous
			}
		}
		if m.Before.Known && !m.final {
			m.Coarse = m.Coarse || skipped && from <= m.event.End && longOver(to) && m.event.End > 0
			m.add(c.last, err)
		}
	}
	c.steep = err < before/4 && err > exact
}

// earlierLevel returns the greatest error that counts as no worse than before an event, which has begun
// in the last row. That is a tenth above the error of the row before, if the error was steady or fell smoothly.
// An error that went up and down would soon pass that with no event, so it gets more room.
func (c *Curve) earlierLevel(before float64) float64 {
	c.since = lastChange(c.Impacts())
	recent := c.between(c.measure, 0.5, 1)
	recent[len(recent)-1] = before
	least, greatestRise := recent[0], 1.0
	for _, err := range recent {
		least = min(least, err)
		if least > 0 {
			greatestRise = max(greatestRise, err/least)
		}
	}
	top := before
	if onFloor := c.median(c.measure, 0.75, 1) > c.median(c.measure, 0.5, 0.75)/3; onFloor {
		top = min(slices.Max(recent), before*greatestRise)
	}
	return top * min(2, 1.1*greatestRise)
}

func (m *impact) add(row *record.Row, err float64) {
	position := m.event.Position(row)
	if position <= m.event.End {
		m.Worst = record.Greater(m.Worst, record.Known(err))
	} else {
		m.WorstAfter = record.Greater(m.WorstAfter, record.Known(err))
	}
	if position < m.event.End {
		return
	}
	if m.end == nil {
		m.end = row
		m.To = row.Iteration
	}
	if !(err <= m.level) {
		m.back = nil
	} else if m.back == nil {
		m.back = row
	}
}

// Impacts returns what each event has done so far, in their order.
func (c *Curve) Impacts() (impacts []record.Impact) {
	for _, m := range c.impacts {
		// Only a row past the end can show a node that has started again.
		if m.back != nil && m.WorstAfter.Known {
			m.RecoveryRounds = record.Known(float64(m.back.Rounds - m.end.Rounds))
			m.RecoveryTime = record.Known(m.back.Time - m.end.Time)
		}
		impacts = append(impacts, m.Impact)
	}
	return impacts
}

// lastChange returns the iteration at which the last of the events started or ended.
func lastChange(impacts []record.Impact) (iteration int) {
	for _, m := range impacts {
		iteration = max(iteration, m.To)
	}
	return iteration
}
