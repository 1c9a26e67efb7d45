//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// cores compares whole commands in pairs: with all cores and with one, and against another build.
func (b bench) cores() error {
	const (
		study = "sweep --preset asynchrony --seeds 1"
		tiny  = "sweep --vary drop=0,0.1 --seeds 100 --algo dgd --iters 100 --nodes 10 --data synthetic:rows=100,features=5"
	)
	oneCore := []string{"env", "GOMAXPROCS=1", b.binary}
	type pair struct {
		name, flags string
		otherName   string
		other       []string // the program, and any flags of its own
	}
	pairs := []pair{
		{"The asynchrony preset, one seed", study, "one core", oneCore},
		{"A sweep of 200 tiny runs", tiny, "one core", oneCore},
		{"Those runs without the report", tiny + " --shard 0/1", "one core", oneCore},
		{"The default five methods", "run", "`--jobs 1`", []string{b.binary, "--jobs", "1"}},
	}
	if *beside != "" {
		pairs = append(pairs,
			pair{"The asynchrony preset, one seed", study, "the other build", []string{*beside}},
			pair{"The default five methods", "run", "the other build", []string{*beside}})
	}
	fmt.Println("| Work | Seconds | Against | Its seconds | Speed-up (range) |")
	fmt.Println("|---|---|---|---|---|")
	for _, p := range pairs {
		var ours, theirs, ratios []float64
		for range *runs {
			own, err := b.wallTime([]string{b.binary}, p.flags)
			if err != nil {
				return err
			}
			other, err := b.wallTime(p.other, p.flags)
			if err != nil {
				return err
			}
			ours, theirs, ratios = append(ours, own), append(theirs, other), append(ratios, other/own)
		}
		fmt.Printf("| %s | %.2f | %s | %.2f | %.2f× (%.2f–%.2f) |\n",
			p.name, median(ours), p.otherName, median(theirs), median(ratios), slices.Min(ratios), slices.Max(ratios))
	}
	fmt.Println()
	return nil
}

func (b bench) wallTime(program []string, flags string) (float64, error) {
	out := filepath.Join(b.dir, "out")
	if err := os.RemoveAll(out); err != nil {
		return 0, err
	}
	p, err := execute(program[0], slices.Concat(program[1:], strings.Fields(flags), []string{"--out", out})...)
	return p.seconds, err
}
