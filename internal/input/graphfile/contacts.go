package graphfile

import (
	"context"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// ContactOptions are the settings that decide how contacts become rounds.
type ContactOptions struct {
	Slot     string // a number in the units of t, or a duration where t is seconds or dates
	Columns  string // auto (or empty), tij or ijt
	Directed bool
}

// ReadContacts reads lines of a time and two nodes. It gives one round for each distinct
// time, or for each slot, counted from the earliest time, that has a line.
func ReadContacts(ctx context.Context, path string, o ContactOptions) (*File, error) {
	f, err := text.Read(ctx, path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return text.Await(ctx, func() (*File, error) { return parseContacts(ctx, f, o) })
}

// columns are the places of the time and the two nodes in a row.
type columns struct{ t, i, j int }

var tij, ijt = columns{0, 1, 2}, columns{2, 0, 1}

func parseContacts(ctx context.Context, f *text.File, o ContactOptions) (*File, error) {
	slot, err := parseSlot(o.Slot)
	if err != nil {
		return nil, err
	}
	if o.Columns != "" {
		option := spec.Option{Name: "--contact-columns", Type: spec.Word, Words: []string{"auto", "tij", "ijt"}}
		if o.Columns, err = option.Check(o.Columns); err != nil {
			return nil, err
		}
	}
	l := newListing(newBuilder(ctx, f, o.Directed), 3)
	first, header := l.contactHeader()
	at, known := map[string]columns{"tij": tij, "ijt": ijt}[o.Columns]
	if !known {
		if at, known = headerColumns(header); known && at != tij {
			f.Notef("by the header, the time is column %d and the nodes are columns %d and %d", at.t+1, at.i+1, at.j+1)
		}
	}
	if !known {
		if at, err = l.inferColumns(first); err != nil {
			return nil, err
		}
	}

	var times stamps
	var stampOf []int32 // for each edge
	extra := false
	err = l.contacts(first, max(at.t, at.i, at.j)+1, func(line int, cells []string) error {
		if len(cells) > 3 && !extra {
			extra = true
			f.Notef("only the time and the two nodes were read: the rest of a line, as on line %d, is ignored", line)
		}
		stampOf = append(stampOf, times.id(cells[at.t], line))
		return l.link(tidy(cells[at.i]), tidy(cells[at.j]), line)
	})
	if err == nil {
		err = l.checkNames()
	}
	if err == nil {
		err = l.checkPoints("time", times.cells, times.lines)
	}
	if err != nil {
		return nil, err
	}
	roundOf, count, err := times.rounds(f, slot)
	if err != nil {
		return nil, err
	}
	if slot != nil && count == 1 && len(times.cells) > 1 {
		f.Notef("all contacts fall in one slot, so the network never changes; check that --slot is in the units of the times")
	}
	rounds := make([][]Edge, count)
	for k, e := range l.edges {
		r := roundOf[stampOf[k]]
		rounds[r] = append(rounds[r], e)
	}
	return l.finish(rounds), nil
}

// cells joins a date to a time of day in the next cell.
func (l listing) cells(row text.Row) []string {
	cells := row.Filled()
	for k := 1; k < len(cells); k++ {
		if continuesDate(cells[k-1], cells[k]) {
			cells = slices.Concat(cells[:k-1], []string{cells[k-1] + " " + cells[k]}, cells[k+1:])
			if k--; k > 3 {
				break
			}
		}
	}
	return cells
}

// contacts visits each row from a line on. There must be one, and each must have so many cells.
func (l listing) contacts(first, width int, visit func(line int, cells []string) error) error {
	none := true
	for row, err := range l.rows(first) {
		if err != nil {
			return err
		}
		cells := l.cells(row)
		if len(cells) < width {
			return l.file.Errorf(row.Line, `%s is not a contact: write a time and two nodes, as "t i j", or give a plain graph with --graph-file`, text.Quote(strings.Join(cells, " ")))
		}
		if err := visit(row.Line, cells); err != nil {
			return err
		}
		none = false
	}
	if none {
		return l.file.Empty("contacts")
	}
	return nil
}

// contactHeader returns the line of the first row that could be a contact, and the row or
// comment above it.
func (l listing) contactHeader() (first int, header []string) {
	skip := slices.IndexFunc(l.sample, func(row text.Row) bool {
		cells := l.cells(row)
		if len(cells) < 3 {
			return text.IsNumber(row.Cells[0])
		}
		if l.separator == text.Blanks { // the words of a title may include a year
			cells = []string{cells[0], cells[2]}
		}
		return slices.ContainsFunc(cells, isTime)
	})
	if skip < 0 {
		if len(l.sample) == 1 && findHeading(l.sample[0].Cells, "t", "time", "timestamp") >= 0 {
			return l.sample[0].Line + 1, nil
		}
		return 0, nil
	}
	first = l.sample[skip].Line
	if skip > 0 {
		header = l.sample[skip-1].Filled()
		if _, known := headerColumns(header); skip > 1 || !known {
			l.file.Notef("the text above line %d was taken for a title or header, and skipped", first)
		}
		width := len(l.cells(l.sample[skip]))
		if date := findHeading(header, "date", "day"); date >= 0 && width < len(l.sample[skip].Filled()) && findHeading(header[date+1:], "time") == 0 {
			header = slices.Concat(header[:date], header[date+1:])
		}
		if len(header) != width && len(header) != 3 && (l.separator == text.Blanks || width < len(l.sample[skip].Filled())) {
			header = nil
		}
		return first, header
	}
	number := 0
	for line := range strings.Lines(l.file.Content) {
		if number++; number == first {
			break
		}
		comment := text.File{Content: strings.TrimLeft(line, "#% \t")}
		if rows := comment.Sample(l.separator); len(rows) == 1 && len(rows[0].Filled()) == len(l.cells(l.sample[0])) {
			if _, _, named := findEnds(rows[0].Cells); named {
				header = rows[0].Filled()
			}
		}
	}
	return first, header
}

func headerColumns(header []string) (columns, bool) {
	t := findHeading(header, "t", "time", "timestamp", "timestep", "datetime", "ts")
	if t < 0 {
		t = findHeading(header, "date", "round", "step", "slot", "snapshot", "day", "epoch")
	}
	if t < 0 || len(header) < 3 {
		return columns{}, false
	}
	if i, j, ok := findEnds(header); ok {
		return columns{t, i, j}, true
	}
	var others []int
	for k, name := range header {
		if k != t && name != "" && findHeading(header[k:k+1], "date", "time") < 0 {
			others = append(others, k)
		}
	}
	if len(others) < 2 {
		return columns{}, false
	}
	return columns{t, others[0], others[1]}, true
}
