package cli

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// printResult writes the closing table.
func printResult(out io.Writer, r *experiment.Result) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "problem  %s; f* = %.13g\n", describeProblem(r.Problem), r.Problem.FStar)
	fmt.Fprintf(w, "network  %s; %s\n\n", printable(r.Network.Description), r.Network.Conditions)

	timed := slices.ContainsFunc(r.Runs, func(o experiment.Outcome) bool { return o.Time > 0 })
	lossy := slices.ContainsFunc(r.Runs, func(o experiment.Outcome) bool { return o.Dropped+o.Late > 0 })
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	line := func(always, time, faults string) {
		if timed {
			always += "\t" + time
		}
		if lossy {
			always += "\t" + faults
		}
		fmt.Fprintln(table, always)
	}
	line("method\tstatus\titerations\tgap\tconsensus\tgradients\trounds\tmessages", "virtual time", "dropped\tlate")
	for _, o := range r.Runs {
		line(fmt.Sprintf("%s\t%s\t%d\t%.2e\t%.2e\t%d\t%d\t%d", printable(o.Method), o.Status, o.Iterations, o.Gap, o.Consensus, o.Gradients, o.Rounds, o.Messages),
			fmt.Sprintf("%.4g s", o.Time), fmt.Sprintf("%d\t%d", o.Dropped, o.Late))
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

func describeProblem(p record.Problem) string {
	text := fmt.Sprintf("%s, %d rows × %d features; %s, l2 = %g", printable(p.Data), p.Rows, p.Features, p.Objective, p.L2)
	if p.L1 > 0 {
		text += fmt.Sprintf(", l1 = %g", p.L1)
	}
	return text
}
