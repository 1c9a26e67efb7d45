package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A column of the closing table is shown if it applies to some method, or has no such test.
type column struct {
	heading string
	cell    func(record.Run) string
	applies func(record.Run) bool
}

var columns = []column{
	{"method", func(o record.Run) string { return printable(o.Method) }, nil},
	{"status", func(o record.Run) string { return string(o.Status) }, nil},
	{"iterations", func(o record.Run) string { return fmt.Sprint(o.Iterations) }, nil},
	{"gap", func(o record.Run) string { return fmt.Sprintf("%.2e", o.Gap) }, nil},
	optional("node gap", "%.2e", func(o record.Run) record.Optional { return o.NodeGap }),
	optional("distance", "%.2e", func(o record.Run) record.Optional { return o.Distance }),
	{"consensus", func(o record.Run) string { return fmt.Sprintf("%.2e", o.Consensus) }, nil},
	optional("test loss", "%.4g", func(o record.Run) record.Optional { return o.TestLoss }),
	optional("test accuracy", "%.4f", func(o record.Run) record.Optional { return o.TestAccuracy }),
	{"gradients", func(o record.Run) string { return fmt.Sprint(o.Gradients) }, nil},
	{"values in all", func(o record.Run) string { return fmt.Sprint(o.Values) }, func(o record.Run) bool { return o.Values > 0 }},
	{"rounds", func(o record.Run) string { return fmt.Sprint(o.Rounds) }, nil},
	{"messages", func(o record.Run) string { return fmt.Sprint(o.Messages) }, nil},
	{"bytes", func(o record.Run) string { return fmt.Sprint(o.Bytes) }, func(o record.Run) bool { return strings.Contains(o.Spec, "compress=") }},
	{"virtual time", func(o record.Run) string { return fmt.Sprintf("%.4g s", o.Time) }, func(o record.Run) bool { return o.Time > 0 }},
	{"dropped", func(o record.Run) string { return fmt.Sprint(o.Dropped) }, missed},
	{"late", func(o record.Run) string { return fmt.Sprint(o.Late) }, missed},
}

func missed(o record.Run) bool { return o.Dropped+o.Late > 0 }

func optional(heading, format string, of func(record.Run) record.Optional) column {
	return column{heading, func(o record.Run) string {
		if !of(o).Known {
			return "-"
		}
		return fmt.Sprintf(format, of(o).Value)
	}, func(o record.Run) bool { return of(o).Known }}
}

// warnOfNodesApart comes above the table, where the status and the gap alone would mislead.
func warnOfNodesApart(w io.Writer, r *experiment.Result) {
	var apart []string
	for _, o := range r.Runs {
		if o.Status != record.Diverged && record.NodesApart(record.LastRow(o)) {
			apart = append(apart, fmt.Sprintf("%s (%.1e against %.1e)", printable(o.Method), o.NodeGap.Value, o.Gap))
		}
	}
	if len(apart) > 0 && cmp.Or(r.Measure, record.Average) == record.Average {
		fmt.Fprintf(w, "The nodes disagree: their own gap is far above their average's for %s.\n", strings.Join(apart, ", "))
		fmt.Fprint(w, "The status and the gap are those of the average, which no node has. To judge the nodes, add --measure nodes.\n\n")
	}
}

// printResult writes the closing table.
func printResult(out io.Writer, r *experiment.Result) error {
	w := bufio.NewWriter(out)
	fmt.Fprint(w, "problem  ", describeProblem(r.Problem))
	if !r.Problem.Saddle {
		fmt.Fprintf(w, "; f* = %.13g", r.Problem.FStar)
	}
	fmt.Fprintf(w, "\nnetwork  %s; %s\n\n", printable(r.Network.Description), r.Network.Conditions)

	warnOfNodesApart(w, r)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	shown := slices.DeleteFunc(slices.Clone(columns), func(c column) bool {
		return c.applies != nil && !slices.ContainsFunc(r.Runs, c.applies)
	})
	line := func(cell func(column) string) {
		var cells []string
		for _, c := range shown {
			cells = append(cells, cell(c))
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	line(func(c column) string { return c.heading })
	for _, o := range r.Runs {
		line(func(c column) string { return c.cell(o) })
	}
	table.Flush()

	for _, o := range r.Runs {
		if c := o.Certificate; c != nil {
			fmt.Fprintf(w, "\n%s: the theorem's promise for N = %d iterations of T = %d rounds\n", printable(o.Method), c.Iterations, c.Rounds)
			if o.Iterations != c.Iterations {
				fmt.Fprintf(w, "  (the values are from iteration %d, where the run ended)\n", o.Iterations)
			}
			fmt.Fprintf(w, "  gap        %9.2e  against ε  = %.2e  %s\n", c.Gap, c.GapBound, held(c.GapHeld))
			fmt.Fprintf(w, "  consensus  %9.2e  against δ′ = %.2e  %s\n", c.Consensus, c.ConsensusBound, held(c.ConsensusHeld))
		}
	}
	return w.Flush()
}

func held(did bool) string {
	if did {
		return "held"
	}
	return "DID NOT HOLD"
}
