//go:build unix

package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// clocks replays our ticks on a ring of 20 in the NumPy reference for methods with no rounds, which lies
// beside the data. It then runs 100,000 nodes.
func (b bench) clocks() error {
	const iters = "600"
	ticks, err := execute("go", "run", "./bench/ticks", "-graph", "ring", "-iters", iters)
	if err != nil {
		return err
	}
	var ring strings.Builder
	for i := range 20 {
		fmt.Fprintln(&ring, i, (i+1)%20)
	}
	for name, text := range map[string]string{"ticks": ticks.stdout, "none": "", "ring": ring.String()} {
		if err := os.WriteFile(filepath.Join(b.dir, name), []byte(text), 0o666); err != nil {
			return err
		}
	}
	count := float64(strings.Count(ticks.stdout, "\n"))
	fmt.Println("| Method | NumPy's tick | Ours | Ratio | Difference in the distance |")
	fmt.Println("|---|---|---|---|---|")
	for _, method := range []string{"adpsgd", "a2cid2", "dadao"} {
		problem := []string{"--data", filepath.Join(b.data, "heart_scale"), "--l2", "1e-2", "--nodes", "20", "--algo", method, "--every", "1000000"}
		replay := func(file string) (process, error) {
			script := []string{filepath.Join(b.data, "../reference/clocks.py"), "--graph", filepath.Join(b.dir, "ring"), "--ticks", filepath.Join(b.dir, file)}
			return execute("/usr/bin/python3", append(script, problem...)...)
		}
		var theirs, ours, ratios []float64
		var difference float64
		for range *runs {
			start, err := replay("none")
			if err != nil {
				return err
			}
			whole, err := replay("ticks")
			if err != nil {
				return err
			}
			_, summary, err := b.sim(append(problem, "--graph", "ring", "--iters", iters)...)
			if err != nil {
				return err
			}
			var distance float64
			if _, err := fmt.Sscan(whole.stdout[strings.LastIndex(whole.stdout, ",")+1:], &distance); err != nil {
				return err
			}
			last := summary.Runs[0]
			difference = math.Abs(last.Distance.Value/distance - 1)
			if !(difference <= 1e-9) {
				return fmt.Errorf("%s ends at a distance of %g, and the reference at %g", method, last.Distance.Value, distance)
			}
			loop := whole.seconds - start.seconds
			theirs, ours, ratios = append(theirs, loop), append(ours, last.Seconds), append(ratios, loop/last.Seconds)
		}
		fmt.Printf("| `%s` | %.1f µs | %.2f µs | %.0f× | %.0e of it |\n", method, 1e6*median(theirs)/count, 1e6*median(ours)/count, median(ratios), difference)
	}
	large, _, err := b.sim(strings.Fields("--data synthetic:rows=100000,features=10 --l2 1e-2 --nodes 100000 --graph regular:degree=6 --dynamics static --algo dadao --iters 20 --every 10")...)
	if err != nil {
		return err
	}
	fmt.Printf("\nDADAO on 100,000 nodes takes %.1f s and %.2f GiB for 20 gradients a node.\n\n", large.seconds, large.mib/1024)
	return nil
}
