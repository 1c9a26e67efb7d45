package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// A column of the closing table is shown if it applies to some method, or has no such test.
type column struct {
	heading string
	cell    func(record.Run) string
	applies func(record.Run) bool
}

func columnsOf(r *report.Report) []column {
	errorColumn := func(q judge.Quantity) column {
		of := func(o record.Run) float64 { return q.Of(new(record.LastRow(o))) }
		c := column{heading: q.String(), applies: func(o record.Run) bool { return !math.IsNaN(of(o)) }}
		c.cell = func(o record.Run) string {
			if !c.applies(o) {
				return "-"
			}
			return errorCell(of(o), r.PrecisionFloor(q))
		}
		return c
	}
	missed := func(o record.Run) bool { return o.Dropped+o.Late > 0 }
	return []column{
		{"method", func(o record.Run) string { return printable(o.Method) }, nil},
		{"status", func(o record.Run) string { return string(o.Status) }, nil},
		{"verdict", func(o record.Run) string { return cmp.Or(string(r.Verdict(o.Method)), "-") }, nil},
		{"iterations", func(o record.Run) string { return fmt.Sprint(o.Iterations) }, nil},
		errorColumn(judge.Gap),
		errorColumn(judge.NodeGap),
		errorColumn(judge.Distance),
		{"consensus", func(o record.Run) string { return fmt.Sprintf("%.2e", o.Consensus) }, nil},
		optional("test loss", "%.4g", func(o record.Run) record.Optional { return o.TestLoss }),
		optional("test accuracy", "%.4f", func(o record.Run) record.Optional { return o.TestAccuracy }),
		{"gradients", func(o record.Run) string { return fmt.Sprint(o.Gradients) }, nil},
		{"values in all", func(o record.Run) string { return fmt.Sprint(o.Values) }, func(o record.Run) bool { return o.Values > 0 }},
		{"rounds", func(o record.Run) string { return fmt.Sprint(o.Rounds) }, nil},
		{"messages", func(o record.Run) string { return fmt.Sprint(o.Messages) }, nil},
		{"bytes", func(o record.Run) string { return fmt.Sprint(o.Bytes) }, func(o record.Run) bool { return strings.Contains(o.Spec, "compress=") }},
		{"virtual time", func(o record.Run) string { return fmt.Sprintf("%.4g s", o.Time) }, func(o record.Run) bool { return o.Time > 0 }},
		{"running", func(o record.Run) string { return fmt.Sprint(o.Running) }, func(record.Run) bool { return r.Summary().Events != nil }},
		{"dropped", func(o record.Run) string { return fmt.Sprint(o.Dropped) }, missed},
		{"late", func(o record.Run) string { return fmt.Sprint(o.Late) }, missed},
	}
}

// errorCell shows an error below the precision floor as that bound. Its own digits, and its sign, are rounding.
func errorCell(value, floor float64) string {
	if value <= floor {
		return fmt.Sprintf("≤%.1e", floor)
	}
	return fmt.Sprintf("%.2e", value)
}

func optional(heading, format string, of func(record.Run) record.Optional) column {
	return column{heading, func(o record.Run) string {
		if !of(o).Known {
			return "-"
		}
		return fmt.Sprintf(format, of(o).Value)
	}, func(o record.Run) bool { return of(o).Known }}
}

// printResult writes the headline and the closing table.
func printResult(out io.Writer, r *report.Report) error {
	w, s := bufio.NewWriter(out), r.Summary()
	fmt.Fprint(w, "problem  ", describeProblem(s.Problem))
	if !s.Problem.Saddle {
		fmt.Fprintf(w, "; f* = %.13g", s.Problem.FStar)
	}
	fmt.Fprintf(w, "\nnetwork  %s; %s\n\n", printable(s.Network.Description), printable(s.Network.Conditions))
	for _, sentence := range r.Headline() {
		fmt.Fprintln(w, printable(sentence))
	}
	if len(s.Runs) == 0 { // the run was killed before any method ended
		return w.Flush()
	}
	fmt.Fprintln(w)

	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	shown := slices.DeleteFunc(columnsOf(r), func(c column) bool {
		return c.applies != nil && !slices.ContainsFunc(s.Runs, c.applies)
	})
	line := func(cell func(column) string) {
		var cells []string
		for _, c := range shown {
			cells = append(cells, cell(c))
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	line(func(c column) string { return c.heading })
	for _, o := range s.Runs {
		line(func(c column) string { return c.cell(o) })
	}
	table.Flush()
	printEvents(w, r.EventTable())

	for _, o := range s.Runs {
		if o.Certificate != nil {
			printCertificate(w, o, r.PrecisionFloor(judge.Gap))
		}
	}
	return w.Flush()
}

func printEvents(w io.Writer, events report.EventTable) {
	if events.Lines == nil {
		return
	}
	fmt.Fprintln(w)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, strings.Join(events.Headings, "\t"))
	for _, cells := range events.Lines {
		for i := range cells {
			cells[i] = printable(cells[i])
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	table.Flush()
	if events.Omitted > 0 {
		fmt.Fprintf(w, "summary.json has %d more events.\n", events.Omitted)
	}
}

func printCertificate(w io.Writer, o record.Run, floor float64) {
	c := o.Certificate
	held := map[bool]string{true: "held", false: "DID NOT HOLD"}
	fmt.Fprintf(w, "\n%s: the theorem's promise for N = %d iterations of T = %d rounds\n", printable(o.Method), c.Iterations, c.Rounds)
	if o.Iterations != c.Iterations {
		fmt.Fprintf(w, "  (the values are from iteration %d, where the run ended)\n", o.Iterations)
	}
	fmt.Fprintf(w, "  gap        %9s  against ε  = %.2e  %s\n", errorCell(c.Gap, floor), c.GapBound, held[c.GapHeld])
	fmt.Fprintf(w, "  consensus  %9.2e  against δ′ = %.2e  %s\n", c.Consensus, c.ConsensusBound, held[c.ConsensusHeld])
}
