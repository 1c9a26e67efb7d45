package text

import (
	"context"
	"iter"
	"slices"
	"strings"
	"unicode"
)

// MaxCells is the number of cells in the widest row.
const MaxCells = 1_000_000

// Blanks, as a separator, stands for any run of spaces and tabs.
const Blanks = ' '

// Lines yields each line that is neither blank nor a comment, trimmed, with its number.
func (f *File) Lines() iter.Seq2[int, string] { return f.lines(false) }

// AllLines is Lines with the comments.
func (f *File) AllLines() iter.Seq2[int, string] { return f.lines(true) }

func (f *File) lines(comments bool) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(f.Content) {
			number++
			if line = strings.TrimSpace(line); line != "" && (comments || line[0] != '#') && !yield(number, line) {
				return
			}
		}
	}
}

// A Row is the trimmed, unquoted cells of a record that begins on Line.
type Row struct {
	Line  int
	Cells []string
}

// Cell is empty past the end of the row.
func (r Row) Cell(k int) string {
	if k < 0 || k >= len(r.Cells) {
		return ""
	}
	return r.Cells[k]
}

// Filled is the row's cells up to the last that is not empty.
func (r Row) Filled() []string {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return r.Cells[:n]
}

// Rows yields the rows that have a cell which is not empty, and ends after an error. A
// row's Cells are overwritten by the next. encoding/csv cannot serve: it knows neither runs
// of blanks, nor comments after a row, nor spaces after a closing quote.
func (f *File) Rows(ctx context.Context, separator byte) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		s := splitter{file: f, rest: f.Content, separator: separator}
		for count := 0; s.rest != ""; count++ {
			row, err := s.next()
			if err == nil && count%256 == 0 {
				err = ctx.Err()
			}
			if err != nil {
				yield(Row{}, err)
				return
			}
			if len(row.Filled()) > 0 && !yield(row, nil) {
				return
			}
		}
	}
}

// Sample returns the first rows as a separator would split them, for telling which
// separator a file has. It ends early at a row that cannot be split.
func (f *File) Sample(separator byte) []Row {
	var rows []Row
	cells := 0
	for row, err := range f.Rows(context.Background(), separator) {
		if err != nil {
			break
		}
		rows = append(rows, Row{row.Line, slices.Clone(row.Cells)})
		cells += len(row.Cells)
		if len(rows) == 200 || cells > MaxCells && len(rows) > 4 {
			break
		}
	}
	return rows
}

type splitter struct {
	file      *File
	rest      string // the text after the current line
	separator byte
	line      int
	cells     []string
}

func (s *splitter) nextLine() (line string) {
	line, s.rest, _ = strings.Cut(s.rest, "\n")
	s.line++
	return line
}

func (s *splitter) next() (Row, error) {
	line := s.nextLine()
	row := Row{Line: s.line, Cells: s.cells[:0]}
	if isComment(line) {
		return row, nil
	}
	for more := true; more; {
		if len(row.Cells) == MaxCells {
			return row, s.file.Errorf(row.Line, "the row has more than %d cells, which is the limit", MaxCells)
		}
		var cell string
		if line = s.skipPadding(line); strings.HasPrefix(line, `"`) {
			var err error
			if cell, line, err = s.quoted(line[1:]); err != nil {
				return row, err
			}
			var after string
			if after, line, more = s.plain(line); after != "" {
				return row, s.file.Errorf(s.line, `%s follows a closing quote: write a quote inside a cell as ""`, Quote(after))
			}
		} else {
			cell, line, more = s.plain(line)
		}
		row.Cells = append(row.Cells, cell)
	}
	s.cells = row.Cells
	return row, nil
}

// isComment keeps a row that begins with a spreadsheet's error value from vanishing.
func isComment(line string) bool {
	line = strings.TrimSpace(line)
	return strings.HasPrefix(line, "#") && !slices.ContainsFunc(
		[]string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"},
		func(value string) bool { return strings.HasPrefix(line, value) })
}

func (s *splitter) skipPadding(line string) string {
	return strings.TrimLeftFunc(line, func(r rune) bool { return unicode.IsSpace(r) && (r != '\t' || s.separator != '\t') })
}

// plain cuts at the separator or at a comment. After a row, a comment needs a blank on each
// side of its '#', so that "Sample #" and "lot #4" stay cells.
func (s *splitter) plain(line string) (cell, rest string, more bool) {
	if s.separator == Blanks {
		end := strings.IndexFunc(line, unicode.IsSpace)
		if end < 0 {
			return line, "", false
		}
		rest = s.skipPadding(line[end:])
		return line[:end], rest, rest != "" && rest[0] != '#'
	}
	cell, rest, more = strings.Cut(line, string(s.separator))
	if at := strings.Index(cell, "# "); at > 0 && (cell[at-1] == ' ' || cell[at-1] == '\t') && strings.TrimSpace(cell[at+1:]) != "" {
		cell, more = cell[:at], false
	}
	return strings.TrimSpace(cell), rest, more
}

// quoted reads on from an opening quote, over line ends if need be.
func (s *splitter) quoted(line string) (cell, rest string, err error) {
	var b strings.Builder
	for opened := s.line; ; {
		part, after, closed := strings.Cut(line, `"`)
		b.WriteString(part)
		switch {
		case closed && strings.HasPrefix(after, `"`):
			b.WriteByte('"')
			line = after[1:]
		case closed:
			return strings.TrimSpace(b.String()), after, nil
		case s.rest == "" || b.Len() > MaxLine:
			return "", "", s.file.Errorf(opened, "a quote is opened and never closed: close or remove it")
		default:
			b.WriteByte('\n')
			line = s.nextLine()
		}
	}
}

// Line returns the line of that number as it is written.
func (f *File) Line(number int) string {
	return strings.SplitN(f.Content, "\n", number+1)[number-1]
}
