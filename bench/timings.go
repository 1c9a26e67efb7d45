//go:build unix

package main

import (
	"fmt"
	"strings"
)

// timings gives the wall time of a message under each timing, with its share of mixing, scheduling
// and gradients. With -beside, the other binary runs in turn with ours.
func (b bench) timings() error {
	const delays = "--latency exponential:mean=1ms "
	fmt.Println("| Nanoseconds a message | 20 nodes | 1,000 nodes |")
	fmt.Println("|---|---|---|")
	for _, c := range []struct{ name, flags string }{
		{"`sync`", ""},
		{"`sync`, latency and loss", delays + "--drop 0.1"},
		{"`async:staleness=3`", delays + "--timing async:staleness=3"},
		{"`free`", delays + "--compute 1ms --timing free"},
		{"`free`, random compute times", delays + "--compute exponential:mean=1ms --timing free"},
	} {
		fmt.Print("| ", c.name, " |")
		for _, nodes := range []int{20, 1000} {
			flags := fmt.Sprintf("--algo daccgd:rounds=5 --graph regular:degree=10 --dynamics static --every 100 --nodes %d --iters %d %s", nodes, 100000/nodes, c.flags)
			var ours, theirs, ratios []float64
			for range *runs {
				cost, err := b.perMessage(flags)
				ours = append(ours, cost)
				if err == nil && *beside != "" {
					cost, err = bench{dir: b.dir, binary: *beside}.perMessage(flags)
					theirs, ratios = append(theirs, cost), append(ratios, ours[len(ours)-1]/cost)
				}
				if err != nil {
					return err
				}
			}
			fmt.Printf(" %.0f", median(ours))
			if theirs != nil {
				fmt.Printf(" against %.0f: %.2f× the cost", median(theirs), median(ratios))
			}
			fmt.Print(" |")
		}
		fmt.Println()
	}
	fmt.Println()
	return nil
}

func (b bench) perMessage(flags string) (float64, error) {
	_, summary, err := b.sim(strings.Fields(flags)...)
	if err != nil {
		return 0, err
	}
	return 1e9 * summary.Runs[0].Seconds / float64(summary.Runs[0].Messages), nil
}
