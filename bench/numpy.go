//go:build unix

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

func (b bench) againstNumPy() error {
	fmt.Println("| Data | `contacts.py` | Iterations | NumPy's loop | Ours | Ratio (range) | Whole process | Per message |")
	fmt.Println("|---|---|---|---|---|---|---|---|")
	for _, c := range []struct{ data, contacts, iters, more string }{
		{"a9a", "20 0.68 50 2", "2000", ""},
		{"a9a", "100 0.2 20 5", "1000", ""},
		{"a9a", "1000 0.065 20 6", "200", ""},
		{"cadata", "20 0.68 50 2", "10000", "--objective least-squares --scale standard"},
	} {
		graphs, err := execute("bench/contacts.py", strings.Fields(c.contacts)...)
		if err != nil {
			return err
		}
		contacts := filepath.Join(b.dir, "contacts.txt")
		if err := os.WriteFile(contacts, []byte(graphs.stdout), 0o666); err != nil {
			return err
		}
		args := append(strings.Fields("--algo daccgd:rounds=5 --every 100 "+c.more), "--iters", c.iters, "--contacts", contacts, "--data", filepath.Join(b.data, c.data))
		var theirs, ours, ratios, whole []float64
		var last record.Run
		for range *runs {
			script, err := execute("bench/reference.py", args...)
			if err != nil {
				return err
			}
			sim, summary, err := b.sim(args...)
			if err != nil {
				return err
			}
			last = summary.Runs[0]
			loop, err := agree(script, last)
			if err != nil {
				return err
			}
			theirs, ours = append(theirs, loop), append(ours, last.Seconds)
			ratios, whole = append(ratios, loop/last.Seconds), append(whole, script.seconds/sim.seconds)
		}
		fmt.Printf("| %s | `%s` | %s | %.2f s | %.2f s | %.2f× (%.2f–%.2f) | %.2f× | %.0f ns |\n", c.data, c.contacts, c.iters,
			median(theirs), median(ours), median(ratios), slices.Min(ratios), slices.Max(ratios), median(whole), 1e9*median(ours)/float64(last.Messages))
	}
	fmt.Print("\nIn every run the two agreed on the last row to 1e-9.\n\n")
	return nil
}

// agree checks the script's last row against ours, and returns the time of its loop.
func agree(script process, ours record.Run) (seconds float64, err error) {
	lines := strings.Fields(script.stdout)
	last := lines[len(lines)-1]
	var theirs record.Run
	if _, err := fmt.Sscanf(last, "daccgd,%d,%d,%g,%g,%g", &theirs.Iterations, &theirs.Rounds, &theirs.Objective, &theirs.Gap, &theirs.Consensus); err != nil {
		return 0, fmt.Errorf("the reference printed %q: %w", last, err)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }
	if ours.Iterations != theirs.Iterations || ours.Rounds != theirs.Rounds ||
		!near(ours.Objective, theirs.Objective) || !near(ours.Gap, theirs.Gap) || !near(ours.Consensus, theirs.Consensus) {
		return 0, fmt.Errorf("the reference ended at %s, and sim at %+v", last, ours)
	}
	_, timing, _ := strings.Cut(script.stderr, "daccgd: ")
	_, err = fmt.Sscanf(timing, "%g s", &seconds)
	return seconds, err
}
