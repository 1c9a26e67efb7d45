package record

import (
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// NodesHeader is the first line of nodes.csv.
const NodesHeader = "method,node,name,rows,slowdown,iterations,waiting_share,messages_sent,messages_delivered,messages_dropped,messages_late,distance\n"

// A NodeRow is one line of nodes.csv: how one node stood when one method ended.
type NodeRow struct {
	Method     string
	Node       int    // from 0
	Name       string // in the graph or contacts file, else the number
	Rows       int
	Slowdown   float64
	Iterations int64
	Waiting    float64
	// Sent and Dropped count the messages from this node, Delivered and Late those to it.
	Sent, Delivered, Dropped, Late int64
	Distance                       Optional // ‖x_i − x*‖²
}

// AppendNode appends the row's line to b.
func AppendNode(b []byte, r NodeRow) []byte {
	name := r.Name
	if _, err := strconv.ParseInt(name, 10, 64); err != nil { // −1 is no formula
		name = Cell(name)
	}
	whole := func(v int64) { b = append(strconv.AppendInt(b, v, 10), ',') }
	fraction := func(v float64) { b = append(strconv.AppendFloat(b, v, 'g', -1, 64), ',') }
	text := func(cell string) { b = append(append(b, cell...), ',') }
	text(Cell(r.Method))
	whole(int64(r.Node))
	text(name)
	whole(int64(r.Rows))
	fraction(r.Slowdown)
	whole(r.Iterations)
	fraction(r.Waiting)
	for _, count := range []int64{r.Sent, r.Delivered, r.Dropped, r.Late} {
		whole(count)
	}
	return append(AppendOptional(b, r.Distance), '\n')
}

// ReadNodes calls visit on each row of the nodes.csv in dir. The error for a folder without one,
// such as any of format 1, wraps fs.ErrNotExist.
func ReadNodes(dir string, visit func(NodeRow)) error {
	f, err := os.Open(filepath.Join(dir, NodesFile))
	if err != nil {
		return err
	}
	defer f.Close()
	lines := csv.NewReader(f)
	lines.FieldsPerRecord, lines.ReuseRecord = len(nodeColumns), true
	for first := true; ; first = false {
		cells, err := lines.Read()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return usage.Errorf("%s is damaged: %w", f.Name(), err)
		}
		if first {
			if !slices.Equal(cells[1:], nodeColumns[1:]) { // an editor may put a byte-order mark first
				return usage.Errorf("%s is damaged: its first line must be %s", f.Name(), strings.TrimSpace(NodesHeader))
			}
			continue
		}
		var r NodeRow
		if bad := r.parse(cells); bad >= 0 {
			line, _ := lines.FieldPos(bad)
			return usage.Errorf("%s is damaged: line %d has %q for %s", f.Name(), line, cells[bad], nodeColumns[bad])
		}
		visit(r)
	}
}

var nodeColumns = strings.Split(strings.TrimSpace(NodesHeader), ",")

// parse returns the first column that it cannot read, or -1.
func (r *NodeRow) parse(cells []string) int {
	var errs [12]error
	r.Method, r.Name = textOf(cells[0]), textOf(cells[2])
	r.Node, errs[1] = strconv.Atoi(cells[1])
	r.Rows, errs[3] = strconv.Atoi(cells[3])
	r.Slowdown, errs[4] = strconv.ParseFloat(cells[4], 64)
	r.Iterations, errs[5] = strconv.ParseInt(cells[5], 10, 64)
	r.Waiting, errs[6] = strconv.ParseFloat(cells[6], 64)
	for k, count := range []*int64{&r.Sent, &r.Delivered, &r.Dropped, &r.Late} {
		*count, errs[7+k] = strconv.ParseInt(cells[7+k], 10, 64)
	}
	r.Distance, errs[11] = parseOptional(cells[11])
	return slices.IndexFunc(errs[:], func(err error) bool { return err != nil })
}
