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

// A contactList is a listing with a contact on each line.
type contactList struct {
	*listing
	state  int            // the column that says up or down, or none
	stamps table.Distinct // the spellings of times, so that each is parsed once
	timed  []timing       // for each edge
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
	if err := c.readPairs("contacts", c.read, c.findHeader, c.findColumns); err != nil {
		return nil, err
	}
	if len(c.edges) == 0 {
		return nil, f.Empty("contacts between nodes")
	}
	if err := c.checkPoints("time", c.stamps.Cells, c.stamps.Lines); err != nil {
		return nil, err
	}
	if _, plain := table.Number(strings.TrimSpace(o.Slot)); slot != nil && !plain && text.LooksNumeric(c.stamps.Cells[0]) {
		slot.Mul(slot, big.NewRat(int64(time.Second), int64(table.ClockUnit(c.Heading(c.at.t)))))
	}
	rounds, err := c.rounds(slot)
	if err != nil {
		return nil, err
	}
	if slot != nil && len(rounds) == 1 && len(c.stamps.Cells) > 1 {
		f.Notef("all contacts fall in one slot, so the network never changes; check that --slot is in the units of the times")
	}
	c.result.Reading = "columns " + c.at.String()
	if c.state != none {
		c.result.Reading += ", with links going up and down"
	}
	c.result.Hint = "remove the lines of nodes that meet none of the rest, or name other columns with --contact-columns"
	return c.finish(rounds), nil
}

func (c *contactList) read() error {
	c.stamps, c.timed = table.Distinct{}, nil
	used := 3 + table.Count([]int{c.at.end, c.at.w, c.state}, func(k int) bool { return k != none })
	ignored, zero := 0, 0
	err := c.contacts(max(c.at.width(), c.state+1), func(row text.Row) error {
		from, to := c.ends(row.Cells)
		if c.isMarked(from, to) {
			return nil
		}
		if weight, ok := table.Number(row.Cell(c.at.w)); ok && weight == 0 {
			zero = row.Line
			return c.declare(row.Line, from, to)
		}
		if len(row.Cells) > used && ignored == 0 {
			ignored = row.Line
		}
		start := c.stamps.ID(row.Cells[c.at.t], row.Line)
		at := timing{start: start, end: start, line: int32(row.Line)}
		if c.at.end != none {
			at.end = c.stamps.ID(row.Cells[c.at.end], row.Line)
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

// dated joins a date to a time of day in the next cell.
func dated(cells []string) []string {
	cells = text.Row{Cells: cells}.Filled()
	for k := 1; k < min(len(cells), 16); k++ {
		if continuesDate(cells[k-1], cells[k]) {
			cells = slices.Concat(cells[:k-1], []string{cells[k-1] + " " + cells[k]}, cells[k+1:])
			k--
		}
	}
	return cells
}

// contacts visits each row below the header. Each must have so many cells.
func (c *contactList) contacts(width int, visit func(row text.Row) error) error {
	for row, err := range c.Rows() {
		if err != nil {
			return err
		}
		if len(row.Cells) < width {
			return c.file.Errorf(row.Line, `%s is not a contact: write a time and two nodes, as "t i j", or give a plain graph with --graph-file`, quoteRow(row))
		}
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

// findHeader makes each date one cell, and finds the first row that could be a contact.
func (c *contactList) findHeader() error {
	last := &c.Body[len(c.Body)-1]
	split := len(last.Filled())
	c.Reshape(dated)
	joined := len(last.Cells) < split
	skip := slices.IndexFunc(c.Body[:min(len(c.Body), 200)], func(row text.Row) bool {
		cells := row.Cells
		switch {
		case len(cells) < 3:
			return text.IsNumber(row.Cell(0))
		case table.HeadsRowNames(cells[0]) && table.Counting(cells[1:]) == len(cells)-1:
			return false
		case c.Separator == text.Blanks && len(cells) != len(last.Cells): // the words of a title may include a year
			cells = []string{cells[0], cells[2]}
		}
		return slices.ContainsFunc(cells, isTime)
	})
	if skip < 0 && len(c.Body) == 1 && table.Find(last.Cells, clockWords...) >= 0 {
		c.Body = nil
		return nil
	}
	if skip > 0 && joined {
		header := &c.Body[skip-1]
		if date := table.Find(header.Cells, "date", "day"); date >= 0 && table.Find(header.Cells[date+1:], "time") == 0 {
			header.Cells = slices.Delete(header.Cells, date, date+1)
		}
	}
	return c.begin(max(skip, 0), namesTime, func(words []string) bool { return len(words) != 3 && (c.Separator == text.Blanks || joined) })
}
