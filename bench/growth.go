//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"strings"
)

// growth runs series in which one size grows tenfold from line to line.
func (b bench) growth() error {
	const sparse = "--graph regular:degree=6 --iters 10 --data synthetic:features=10,rows=%[1]d --nodes %[1]d"
	fmt.Println("| Grows | To | Whole process | Against the line above | Peak memory | Per message |")
	fmt.Println("|---|---|---|---|---|---|")
	for _, series := range []struct {
		name, flags string
		sizes       []int
	}{
		{"nodes", sparse, []int{100, 1000, 10000, 100000}},
		{"rows", "--iters 200 --data synthetic:rows=%d", []int{10000, 100000, 1000000}},
		{"iterations", "--iters %d", []int{1000, 10000, 100000}},
		{"news20, iterations", "--positive 1 --iters %d --data " + filepath.Join(b.data, "news20.bz2"), []int{20}},
	} {
		var before float64
		for _, size := range series.sizes {
			var seconds, mib, perMessage []float64
			for range min(*runs, 3) {
				p, summary, err := b.sim(strings.Fields("--algo daccgd:rounds=5 " + fmt.Sprintf(series.flags, size))...)
				if err != nil {
					return err
				}
				run := summary.Runs[0]
				seconds, mib, perMessage = append(seconds, p.seconds), append(mib, p.mib), append(perMessage, 1e9*run.Seconds/float64(run.Messages))
			}
			factor := ""
			if before > 0 {
				factor = fmt.Sprintf("%.1f×", median(seconds)/before)
			}
			before = median(seconds)
			fmt.Printf("| %s | %d | %.2f s | %s | %.0f MiB | %.0f ns |\n", series.name, size, before, factor, median(mib), median(perMessage))
		}
	}
	return nil
}

// million runs a million nodes once with each build.
func (b bench) million() error {
	const flags = "--data synthetic:features=10,rows=1000000 --nodes 1000000 --graph regular:degree=6 --dynamics static --iters 3 --algo daccgd:rounds=5"
	for _, binary := range []string{b.binary, *beside} {
		if binary == "" {
			continue
		}
		p, summary, err := bench{dir: b.dir, binary: binary}.sim(strings.Fields(flags)...)
		if err != nil {
			return err
		}
		fmt.Printf("%s: a million nodes take %.0f s, of which the rounds are %.0f s, and %.1f GiB.\n", binary, p.seconds, summary.Runs[0].Seconds, p.mib/1024)
	}
	return nil
}
