package graphfile

import (
	"context"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// ContactOptions are the settings that decide how contacts become rounds.
type ContactOptions struct {
	Slot     string // a number in the units of t, or a duration where t is dates, seconds, or headed with a unit
	Columns  string // auto (or empty), tij, ijt, or such as i=1,j=2,t=4,end=5
	Directed bool
}

// ReadContacts reads lines of a time and two nodes. It gives one round for each distinct
// time, or for each slot, counted from the earliest time, that has a contact.
func ReadContacts(ctx context.Context, path string, o ContactOptions) (*File, error) {
	f, err := text.Read(ctx, path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return text.Await(ctx, func() (*File, error) { return parseContacts(ctx, f, o) })
}

// A contactList is a listing with a contact on each line. In its Body, each date is one cell.
type contactList struct {
	*listing
	state int // the column that says up or down, or none
	times stamps
	timed []timing // for each edge
}

// A timing is what a line says of when its link stands. The times are stamps.
type timing struct {
	start, end, line int32
	up               bool
}

func parseContacts(ctx context.Context, f *text.File, o ContactOptions) (*File, error) {
	slot, err := parseSlot(o.Slot)
	if err != nil {
		return nil, err
	}
	b := newBuilder(ctx, f, GraphOptions{Directed: o.Directed, Columns: o.Columns})
	c := &contactList{listing: newListing(b, 3)}
	if err := c.findHeader(); err != nil {
		return nil, err
	}
	if err := c.findColumns(); err != nil {
		return nil, err
	}
	if err := c.readPairs(c.read); err != nil {
		return nil, err
	}
	if len(c.edges) == 0 {
		return nil, f.Empty("contacts between nodes")
	}
	if err := c.checkPoints("time", c.times.Cells, c.times.Lines); err != nil {
		return nil, err
	}
	if _, plain := table.Number(strings.TrimSpace(o.Slot)); slot != nil && !plain && text.LooksNumeric(c.times.Cells[0]) {
		slot.Mul(slot, big.NewRat(int64(time.Second), int64(table.ClockUnit(c.Heading(c.at.t)))))
	}
	rounds, err := c.rounds(slot)
	if err != nil {
		return nil, err
	}
	if slot != nil && len(rounds) == 1 && len(c.times.Cells) > 1 {
		f.Notef("all contacts fall in one slot, so the network never changes; check that --slot is in the units of the times")
	}
	c.result.Reading = "columns " + c.at.String()
	if c.state != none {
		c.result.Reading += ", with links going up and down"
	}
	c.result.Hint = "remove the lines of nodes that meet none of the rest, or name other columns with --contact-columns"
	return c.finish(rounds), nil
}

func (c *contactList) read(skip func(from, to string) bool) error {
	c.times, c.timed = stamps{}, nil
	used, ignored, zero := 3, 0, 0
	for _, k := range []int{c.at.end, c.at.w, c.state} {
		if k != none {
			used++
		}
	}
	err := c.contacts(max(c.at.width(), c.state+1), func(row text.Row) error {
		from, to := c.ends(row.Cells, c.at)
		if skip(from, to) {
			return nil
		}
		if weight, ok := table.Number(row.Cell(c.at.w)); ok && weight == 0 {
			zero = row.Line
			return c.declare(row.Line, from, to)
		}
		if len(row.Cells) > used && ignored == 0 {
			ignored = row.Line
		}
		at := timing{start: c.times.ID(row.Cells[c.at.t], row.Line), line: int32(row.Line)}
		if c.at.end != none {
			at.end = c.times.ID(row.Cells[c.at.end], row.Line)
		}
		if c.state != none {
			var ok bool
			if at.up, ok = c.stateOf(row.Cells[c.state]); !ok {
				return c.file.Errorf(row.Line, "%s is neither up nor down, as the other lines are: remove the line", text.Quote(row.Cells[c.state]))
			}
		}
		err := c.join(from, to, row.Line)
		for len(c.timed) < len(c.edges) {
			c.timed = append(c.timed, at)
		}
		return err
	})
	if ignored > 0 {
		c.file.Notef("the contacts are columns %s: the rest of a line, as on line %d, is ignored", c.at, ignored)
	}
	if zero > 0 {
		c.file.Notef("a pair with weight 0, as on line %d, is no link", zero)
	}
	return err
}

func (c *contactList) rounds(slot *big.Rat) ([][]Edge, error) {
	t, err := c.times.read(c.file)
	if err != nil {
		return nil, err
	}
	if c.at.end == none && c.state == none {
		roundOf, count := t.rounds(slot)
		rounds := make([][]Edge, count)
		for k, e := range c.edges {
			r := roundOf[c.timed[k].start]
			rounds[r] = append(rounds[r], e)
		}
		return rounds, nil
	}
	steps, err := t.steps(c.file, slot)
	if err != nil {
		return nil, err
	}
	if c.state != none {
		return spread(c.file, c.switches(t, steps))
	}
	spans, err := c.intervals(t, steps)
	if err != nil {
		return nil, err
	}
	return spread(c.file, spans)
}

// dated joins a date to a time of day in the next cell.
func dated(row text.Row) text.Row {
	cells := row.Filled()
	for k := 1; k < min(len(cells), 16); k++ {
		if continuesDate(cells[k-1], cells[k]) {
			cells = slices.Concat(cells[:k-1], []string{cells[k-1] + " " + cells[k]}, cells[k+1:])
			k--
		}
	}
	return text.Row{Line: row.Line, Cells: cells}
}

// contacts visits each row below the header. Each must have so many cells.
func (c *contactList) contacts(width int, visit func(row text.Row) error) error {
	for row, err := range c.Rows() {
		if err != nil {
			return err
		}
		if row = dated(row); len(row.Cells) < width {
			return c.file.Errorf(row.Line, `%s is not a contact: write a time and two nodes, as "t i j", or give a plain graph with --graph-file`, quoteRow(row))
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

// findHeader finds the first row that could be a contact, and the row or comment above it.
func (c *contactList) findHeader() error {
	skip := slices.IndexFunc(c.Body[:min(len(c.Body), 200)], func(row text.Row) bool {
		cells := dated(row).Cells
		switch {
		case len(cells) < 3:
			return text.IsNumber(row.Cells[0])
		case table.HeadsRowNames(cells[0]) && table.Counting(cells[1:]) == len(cells)-1:
			return false
		case c.Separator == text.Blanks && len(cells) != len(dated(c.Body[len(c.Body)-1]).Cells): // the words of a title may include a year
			cells = []string{cells[0], cells[2]}
		}
		return slices.ContainsFunc(cells, isTime)
	})
	if len(c.Body) == 0 || skip < 0 && len(c.Body) == 1 && table.Find(c.Body[0].Cells, clockWords...) >= 0 {
		return c.emptyOrBroken("contacts")
	}
	skip = max(skip, 0)
	split := len(c.Body[skip].Filled())
	for k := skip; k < len(c.Body); k++ {
		c.Body[k] = dated(c.Body[k])
	}
	if skip == 0 {
		c.beginUnheaded()
		return nil
	}
	width := len(c.Body[skip].Cells)
	header := c.joinUnits(c.Body[skip-1].Filled(), width)
	if err := c.checkSkipped(c.Body[:skip], split, namesTime); err != nil {
		return err
	}
	if skip > 1 || !namesTime(header) {
		c.NoteTitle(c.Body[skip].Line)
	}
	joined := width < split
	if date := table.Find(header, "date", "day"); date >= 0 && joined && table.Find(header[date+1:], "time") == 0 {
		header = slices.Concat(header[:date], header[date+1:])
	}
	if header = c.aboveRowNames(header, c.Body[skip:]); len(header) != width && len(header) != 3 && (c.Separator == text.Blanks || joined) {
		header = nil // The line is a title.
	}
	c.Begin(skip, header)
	return nil
}
