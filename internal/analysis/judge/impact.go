package judge

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// An impact follows one event along the rows.
type impact struct {
	record.Impact
	event record.Event
	end   *record.Row // the row that recovery is counted from
	// back is the first row since then from which the error has stayed at its earlier level. That is
	// final once a later event begins.
	back  *record.Row
	final bool
}

// Follow has the curve work out what these events do to it. Call it before the first Add.
func (c *Curve) Follow(events []record.Event, p record.Problem) {
	c.problem = p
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
	for k := range c.impacts {
		m := &c.impacts[k]
		m.final = m.final || oneBegins && m.back != nil
		if begins(*m) {
			m.From, m.To = previous.Iteration, previous.Iteration
			m.Before = record.Known(c.measure.Of(previous))
			if m.event.End == m.event.Start {
				m.end, m.back = previous, previous
			}
		}
		if m.Before.Known && !m.final { // twice the earlier error leaves room for the noise on a floor
			m.add(c.last, c.measure.Of(c.last), max(2*m.Before.Value, exact))
		}
	}
}

func (m *impact) add(row *record.Row, err, level float64) {
	if m.end != nil {
		m.WorstAfter = record.Greater(m.WorstAfter, record.Known(err))
	} else {
		if !m.Worst.Known || m.event.Position(row) <= m.event.End {
			m.Worst = record.Greater(m.Worst, record.Known(err))
		} else { // the row is past the end, and may show a node that has just restarted
			m.WorstAfter = record.Greater(m.WorstAfter, record.Known(err))
		}
		if m.event.Position(row) < m.event.End {
			return
		}
		m.end = row
		m.To = row.Iteration
	}
	if !(err <= level) {
		m.back = nil
	} else if m.back == nil {
		m.back = row
	}
}

// Impacts returns what each event has done so far, in their order.
func (c *Curve) Impacts() (impacts []record.Impact) {
	for _, m := range c.impacts {
		if m.back != nil {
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
