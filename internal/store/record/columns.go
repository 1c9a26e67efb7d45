package record

import (
	"strconv"
	"strings"
)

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
	Running      int      // nodes; 0 in a trace from before that column
	Epochs       Optional // the rows that all nodes have read, over the rows of the data
}

// columns are those of trace.csv, each with its field in a Row and in a Run. The header, the
// writer, the reader and LastRow all follow this table. A new column goes at the end.
var columns = []column{
	texts.column("method", func(r *Row, o *Run) (_, _ *string) { return &r.Method, &o.Method }),
	ints.column("iteration", func(r *Row, o *Run) (_, _ *int) { return &r.Iteration, &o.Iterations }),
	counts.column("gradients", func(r *Row, o *Run) (_, _ *int64) { return &r.Gradients, &o.Gradients }),
	counts.column("rounds", func(r *Row, o *Run) (_, _ *int64) { return &r.Rounds, &o.Rounds }),
	counts.column("messages", func(r *Row, o *Run) (_, _ *int64) { return &r.Messages, &o.Messages }),
	counts.column("bytes", func(r *Row, o *Run) (_, _ *int64) { return &r.Bytes, &o.Bytes }),
	numbers.column("time", func(r *Row, o *Run) (_, _ *float64) { return &r.Time, &o.Time }),
	numbers.column("objective", func(r *Row, o *Run) (_, _ *float64) { return &r.Objective, &o.Objective }),
	numbers.column("gap", func(r *Row, o *Run) (_, _ *float64) { return &r.Gap, &o.Gap }),
	numbers.column("consensus", func(r *Row, o *Run) (_, _ *float64) { return &r.Consensus, &o.Consensus }),
	optionals.column("distance", func(r *Row, o *Run) (_, _ *Optional) { return &r.Distance, &o.Distance }),
	optionals.column("node_gap", func(r *Row, o *Run) (_, _ *Optional) { return &r.NodeGap, &o.NodeGap }),
	optionals.column("test_loss", func(r *Row, o *Run) (_, _ *Optional) { return &r.TestLoss, &o.TestLoss }),
	optionals.column("test_accuracy", func(r *Row, o *Run) (_, _ *Optional) { return &r.TestAccuracy, &o.TestAccuracy }),
	ints.column("running", func(r *Row, o *Run) (_, _ *int) { return &r.Running, &o.Running }),
	optionals.column("epochs", func(r *Row, o *Run) (_, _ *Optional) { return &r.Epochs, &o.Epochs }),
}

// leastColumns is how many columns format 1 had. A line may have any number from that on, since
// a run that was resumed has lines from several releases.
const leastColumns = 10

// TraceHeader is the first line of trace.csv.
var TraceHeader = func() string {
	var names []string
	for _, c := range columns {
		names = append(names, c.name)
	}
	return strings.Join(names, ",") + "\n"
}()

// LastRow returns the run's last line in the trace.
func LastRow(run Run) (row Row) {
	for _, c := range columns {
		c.copy(&row, &run)
	}
	return row
}

type column struct {
	name  string
	write func(line []byte, r *Row) []byte
	read  func(r *Row, cell string) error
	copy  func(to *Row, from *Run)
}

// A cellType says how values of one type stand in a CSV cell.
type cellType[T any] struct {
	format func([]byte, T) []byte
	parse  func(string) (T, error)
}

var (
	texts = cellType[string]{
		func(b []byte, text string) []byte { return append(b, Cell(text)...) },
		func(cell string) (string, error) { return textOf(cell), nil },
	}
	ints = cellType[int]{
		func(b []byte, v int) []byte { return strconv.AppendInt(b, int64(v), 10) },
		strconv.Atoi,
	}
	counts = cellType[int64]{
		func(b []byte, v int64) []byte { return strconv.AppendInt(b, v, 10) },
		func(cell string) (int64, error) { return strconv.ParseInt(cell, 10, 64) },
	}
	numbers = cellType[float64]{
		func(b []byte, v float64) []byte { return strconv.AppendFloat(b, v, 'g', -1, 64) },
		func(cell string) (float64, error) { return strconv.ParseFloat(cell, 64) },
	}
	optionals = cellType[Optional]{AppendOptional, parseOptional}
)

// noRun stands in where only a Row's field is wanted. Nothing reads or writes it.
var noRun Run

func (t cellType[T]) column(name string, fields func(*Row, *Run) (inRow, inRun *T)) column {
	return column{
		name: name,
		write: func(line []byte, r *Row) []byte {
			field, _ := fields(r, &noRun)
			return t.format(line, *field)
		},
		read: func(r *Row, cell string) (err error) {
			field, _ := fields(r, &noRun)
			*field, err = t.parse(cell)
			return err
		},
		copy: func(to *Row, from *Run) {
			inRow, inRun := fields(to, from)
			*inRow = *inRun
		},
	}
}
