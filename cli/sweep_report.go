package cli

import (
	"bufio"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
	"github.com/gossiplab/gossiplab/internal/view/sweepreport"
)

// mostSweepRows bounds the table in the terminal.
const mostSweepRows = 100

// reportSweep merges the runs in dir and presents them.
func reportSweep(cmd *cobra.Command, dir string, o report.Options) error {
	r, err := sweepreport.Build(cmd.Context(), dir, o)
	if err != nil {
		return err
	}
	screen := newConsole(cmd.ErrOrStderr())
	for _, note := range r.Notes {
		screen.note(note)
	}

	w := bufio.NewWriter(cmd.OutOrStdout())
	for _, sentence := range slices.Concat(r.Headline, r.Warnings) {
		fmt.Fprintln(w, printable(sentence))
	}
	fmt.Fprintln(w)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	line := func(cells []string) {
		for i, cell := range cells {
			cells[i] = printable(cell)
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	rows := r.Table.Rows[:min(len(r.Table.Rows), mostSweepRows)]
	for i, row := range rows {
		if i == 0 {
			line(slices.Concat(r.Table.Keys, []string{"method"}, strings.Split(strings.ToLower(strings.Join(r.Table.Measures, "\t")), "\t"), []string{"runs"}))
		}
		cells := append(slices.Clone(row.Values), row.Method)
		for _, f := range row.Figures {
			cells = append(cells, f.Median)
		}
		line(append(cells, row.Runs))
	}
	table.Flush()
	if rest := len(r.Table.Rows) - len(rows); rest > 0 {
		fmt.Fprintf(w, "and %s in %s\n", report.Counted(rest, "more row"), sweep.MediansFile)
	}
	fmt.Fprintf(w, "\nThese are medians. Files are in %s; open %s there for intervals and figures.\n", printable(dir), record.ReportFile)
	if cmd.Name() == "report" && cmd.Flags().NFlag() > 0 && r.Plots != nil {
		fmt.Fprintf(w, "The figures that you chose are in %s.\n", printable(report.Listed(r.Plots)))
	}
	if err := w.Flush(); err != nil {
		return err
	}
	for _, fault := range r.Faults {
		screen.say("%s", fault)
	}
	if r.Missing != "" {
		screen.say("the report lacks %s; to go on: sim resume %s", r.Missing, shell.Quote(dir))
	}
	return nil
}
