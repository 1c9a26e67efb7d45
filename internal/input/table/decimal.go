package table

import (
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// DecimalMark finds the mark of the numbers in some columns, by the first that only one mark can
// read. If there is none and the mark matters, it refuses the file with the advice given.
func (t *Table) DecimalMark(columns []int, advice string) (byte, error) {
	if t.File.Array != nil || t.Separator == ',' && !strings.Contains(t.File.Content, `"`) {
		return '.', nil
	}
	var doubt string // the first number that the two marks read differently
	var doubtLine int
	var commas bool
	whole, pointed := make([]bool, len(columns)), make([]bool, len(columns))
	for row, err := range t.Rows() {
		if err != nil {
			return 0, err
		}
		for j, column := range columns {
			cell, _ := cutUnit(row.Cell(column))
			if !strings.ContainsAny(cell, ".,") {
				whole[j] = whole[j] || text.IsNumber(cell) && !(t.ofNames && (cell == "0" || cell == "-1"))
				continue
			}
			_, point := text.LocalNumber(cell, '.')
			_, comma := text.LocalNumber(cell, ',')
			pointed[j] = pointed[j] || point
			switch {
			case point && !comma:
				return '.', nil
			case comma && !point:
				t.File.Notef("numbers were read with a decimal comma, as in %s on line %d", text.Quote(cell), row.Line)
				return ',', nil
			case point && (doubt == "" || !commas && strings.Contains(cell, ",")):
				doubt, doubtLine, commas = cell, row.Line, strings.Contains(cell, ",")
			}
		}
	}
	// Three decimals throughout a column are common. Points between thousands go with
	// semicolons, and with smaller numbers that have none.
	mixed := false
	for j := range columns {
		mixed = mixed || whole[j] && pointed[j]
	}
	if commas || doubt != "" && (t.Separator == ';' || mixed && t.Separator != ',') {
		return 0, t.File.Errorf(doubtLine, "the mark in %s could be for decimals or for thousands: %s", text.Quote(doubt), advice)
	}
	if doubt != "" && t.Separator != ',' && !t.ofNames {
		t.File.Notef("the point in %s on line %d was read as a decimal point; --decimal comma makes it a mark for thousands", text.Quote(doubt), doubtLine)
	}
	return '.', nil
}

// Number reads a cell on its own. A comma is for decimals, unless it could be for thousands.
func Number(cell string) (float64, bool) {
	if v, ok := text.Number(cell); ok {
		return v, true
	}
	if v, ok := text.LocalNumber(cell, '.'); ok {
		return v, !text.Ambiguous(cell)
	}
	return text.LocalNumber(cell, ',')
}

// Marked reads a number with the table's decimal mark, or one that only the other mark can read.
func Marked(cell string, mark byte) (float64, bool) {
	if v, ok := text.LocalNumber(cell, mark); ok {
		return v, true
	}
	return Number(cell)
}
