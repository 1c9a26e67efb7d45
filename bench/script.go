//go:build unix

package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// script compares DAccGD as a script with the built-in one, by the processor time of the whole process.
// The runs are long and the graph is fixed, so that little of that time goes to anything but the method.
func (b bench) script() error {
	fmt.Println("| Data | Iterations | Built in | Script | Ratio (range) |")
	fmt.Println("|---|---|---|---|---|")
	for _, c := range []struct{ data, iters, more string }{
		{"a9a", "10000", ""},
		{"cadata", "30000", "--objective least-squares --scale standard"},
	} {
		args := append(strings.Fields("--dynamics static --every 1000 "+c.more), "--iters", c.iters, "--data", filepath.Join(b.data, c.data), "--algo")
		var builtIn, script, ratios []float64
		for range *runs {
			first, want, err := b.sim(append(args, "daccgd:rounds=5")...)
			if err != nil {
				return err
			}
			second, got, err := b.sim(append(args, "examples/scripts/accelerated.star:rounds=5")...)
			if err != nil {
				return err
			}
			if ours, theirs := got.Runs[0], want.Runs[0]; ours.Messages != theirs.Messages || !(math.Abs(ours.Objective-theirs.Objective) <= 1e-9) {
				return fmt.Errorf("the script ended at %+v, and the built-in method at %+v", ours, theirs)
			}
			builtIn = append(builtIn, first.cpu)
			script = append(script, second.cpu)
			ratios = append(ratios, second.cpu/first.cpu)
		}
		fmt.Printf("| %s | %s | %.2f s | %.2f s | %.2f× (%.2f–%.2f) |\n", c.data, c.iters,
			median(builtIn), median(script), median(ratios), slices.Min(ratios), slices.Max(ratios))
	}
	fmt.Println()
	return nil
}
