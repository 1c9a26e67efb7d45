package record

import (
	"bufio"
	"encoding/csv"
	"io"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// AppendRow appends the row's line to b.
func AppendRow(b []byte, r Row) []byte {
	for i, c := range columns {
		if i > 0 {
			b = append(b, ',')
		}
		b = c.write(b, &r)
	}
	return append(b, '\n')
}

// Cell makes users' text one CSV cell. Text that a spreadsheet would run as a formula gets
// a leading apostrophe, which ReadTrace removes.
func Cell(text string) string {
	if isFormula(text) {
		text = "'" + text
	}
	if strings.ContainsAny(text, ",;\"\t\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

// textOf undoes Cell, on a cell that a CSV reader has unquoted.
func textOf(cell string) string {
	if isFormula(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}

func isFormula(text string) bool {
	text = strings.TrimLeft(text, "' ")
	return text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0]))
}

// ReadTrace calls visit on each row that r holds, with or without the header. It passes over
// an unfinished last line, which a running or killed run may leave. Errors call r name.
func ReadTrace(r io.Reader, name string, visit func(Row)) error {
	lines := csv.NewReader(&wholeLines{r: bufio.NewReader(r)})
	lines.FieldsPerRecord, lines.ReuseRecord = -1, true
	for first := true; ; first = false {
		cells, err := lines.Read()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return usage.Errorf("%s is damaged: %w", name, err)
		}
		if first && len(cells) > 1 && cells[1] == "iteration" {
			continue
		}
		row, err := parseRow(cells)
		if err != nil {
			line, _ := lines.FieldPos(0)
			return usage.Errorf("%s is damaged: line %d is not a row of numbers", name, line)
		}
		visit(row)
	}
}

// parseRow passes over cells beyond our columns, which a later release may have added.
func parseRow(cells []string) (r Row, _ error) {
	if len(cells) < leastColumns {
		return r, csv.ErrFieldCount
	}
	for i, c := range columns[:min(len(cells), len(columns))] {
		if err := c.read(&r, cells[i]); err != nil {
			return r, err
		}
	}
	return r, nil
}

// wholeLines reads up to the last newline.
type wholeLines struct {
	r    *bufio.Reader
	line []byte
}

func (w *wholeLines) Read(p []byte) (int, error) {
	if len(w.line) == 0 {
		line, err := w.r.ReadBytes('\n')
		if err != nil {
			return 0, err
		}
		w.line = line
	}
	n := copy(p, w.line)
	w.line = w.line[n:]
	return n, nil
}
