package record

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// TraceHeader is the first line of trace.csv.
const TraceHeader = "method,iteration,gradients,rounds,messages,bytes,time,objective,gap,consensus,distance,node_gap,test_loss,test_accuracy\n"

// firstColumns is how many columns format 1 had. A log that was resumed has lines of both lengths.
const firstColumns = 10

// A Row is one line of trace.csv: one method at one recorded iteration.
type Row struct {
	Method    string
	Iteration int
	Gradients int64   // per node
	Rounds    int64   // per node
	Messages  int64   // in total
	Bytes     int64   // in total
	Time      float64 // virtual seconds
	Objective float64 // f(x̄)
	Gap       float64 // f(x̄) − f*
	Consensus float64 // ‖X − X̄‖², summed over nodes

	Distance     Optional // the mean over nodes of ‖x_i − x*‖², where x* is unique
	NodeGap      Optional // the mean over nodes of f(x_i) − f*
	TestLoss     Optional // of x̄, on the rows of --test
	TestAccuracy Optional
}

func (r *Row) optional() [4]*Optional {
	return [...]*Optional{&r.Distance, &r.NodeGap, &r.TestLoss, &r.TestAccuracy}
}

// AppendRow appends the row's line to b.
func AppendRow(b []byte, r Row) []byte {
	b = append(b, Cell(r.Method)...)
	for _, count := range [...]int64{int64(r.Iteration), r.Gradients, r.Rounds, r.Messages, r.Bytes} {
		b = strconv.AppendInt(append(b, ','), count, 10)
	}
	for _, v := range [...]float64{r.Time, r.Objective, r.Gap, r.Consensus} {
		b = strconv.AppendFloat(append(b, ','), v, 'g', -1, 64)
	}
	for _, o := range r.optional() {
		b = AppendOptional(append(b, ','), *o)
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

func parseRow(cells []string) (Row, error) {
	r := Row{Method: textOf(cells[0])}
	if len(cells) != firstColumns && len(cells) != firstColumns+len(r.optional()) {
		return r, csv.ErrFieldCount
	}
	var errs [13]error
	r.Iteration, errs[0] = strconv.Atoi(cells[1])
	for i, count := range [...]*int64{&r.Gradients, &r.Rounds, &r.Messages, &r.Bytes} {
		*count, errs[1+i] = strconv.ParseInt(cells[2+i], 10, 64)
	}
	for i, v := range [...]*float64{&r.Time, &r.Objective, &r.Gap, &r.Consensus} {
		*v, errs[5+i] = strconv.ParseFloat(cells[6+i], 64)
	}
	for i, cell := range cells[firstColumns:] {
		errs[9+i] = parseOptional(r.optional()[i], cell)
	}
	return r, errors.Join(errs[:]...)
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
