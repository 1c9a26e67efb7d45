//go:build unix

// Mixes checks that a seed fixes a result, whatever the features. It draws random runs and small sweeps, and does
// each three times with the built sim: on one core, on several, and killed at a random moment and resumed.
// The three folders must be the same, but for wall times. Run it from the repository's root:
//
//	go run ./bench/mixes -cases 2000
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
)

var (
	cases   = flag.Int("cases", 200, "mixes to compare, not counting those that sim refuses")
	seed    = flag.Uint64("seed", 1, "of the mixes")
	first   = flag.Int("first", 0, "the number of the first case")
	workers = flag.Int("workers", 2*runtime.NumCPU(), "cases at once; they sleep for part of their time")
	verbose = flag.Bool("v", false, "also count the mixes that had each feature, and the causes of refusals")
)

// A tally counts what the cases did.
type tally struct {
	mixes, sweeps, refused, faults int
	kills, midRun, withState       int
	processor                      time.Duration // that sim used
	features                       map[string]int
}

func (t *tally) add(other tally) {
	t.mixes += other.mixes
	t.sweeps += other.sweeps
	t.refused += other.refused
	t.faults += other.faults
	t.kills += other.kills
	t.midRun += other.midRun
	t.withState += other.withState
	t.processor += other.processor
	for feature, count := range other.features {
		t.features[feature] += count
	}
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	dir, err := os.MkdirTemp("", "mixes")
	if err != nil {
		log.Fatal(err)
	}
	if output, err := exec.Command("go", "build", "-o", dir, "./cmd/sim").CombinedOutput(); err != nil {
		os.RemoveAll(dir)
		log.Fatalf("building sim: %v\n%s", err, output)
	}

	total := tally{features: map[string]int{}}
	var mu sync.Mutex
	var group errgroup.Group
	group.SetLimit(*workers)
	for number := *first; number < *first+*cases; number++ {
		group.Go(func() error {
			counts, fault := runCase(dir, number)
			mu.Lock()
			defer mu.Unlock()
			total.add(counts)
			if fault != nil {
				total.faults++
				fmt.Printf("Case %d: %v\nTo draw it again: go run ./bench/mixes -seed %d -first %d -cases 1\n\n", number, fault, *seed, number)
			}
			return nil
		})
	}
	group.Wait()

	if *verbose {
		for _, feature := range slices.Sorted(maps.Keys(total.features)) {
			fmt.Printf("%6d %s\n", total.features[feature], feature)
		}
	}
	fmt.Printf("Seed %d: %d mixes, of which %d were sweeps. %d differed or failed. sim refused %d more.\n", *seed, total.mixes, total.sweeps, total.faults, total.refused)
	fmt.Printf("%d of %d kills came in mid-run, and %d of those left a checkpoint or a sweep's run to go on from.\n", total.midRun, total.kills, total.withState)
	fmt.Printf("sim used %.0f s of processor time.\n", total.processor.Seconds())
	if total.faults > 0 {
		log.Fatalf("The folders of those that differed are in %s.", dir)
	}
	os.RemoveAll(dir)
}

// runCase draws mixes until sim takes one, and compares that. It keeps its folder if there is a fault.
func runCase(dir string, number int) (tally, error) {
	const mostRefusals = 100
	random := rand.New(rand.NewPCG(*seed, uint64(number)))
	counts := tally{features: map[string]int{}}
	for range mostRefusals {
		t := trial{sim: filepath.Join(dir, "sim"), dir: filepath.Join(dir, fmt.Sprint(number)), mix: drawMix(random), counts: &counts}
		err := t.compare()
		var refused refusal
		if errors.As(err, &refused) {
			counts.refused++
			counts.features[refused.Error()]++
			os.RemoveAll(t.dir)
			continue
		}
		counts.mixes++
		if t.sweep {
			counts.sweeps++
		}
		for _, feature := range t.features() {
			counts.features[feature]++
		}
		if err != nil {
			return counts, fmt.Errorf("%w\n  cd %s\n  %s", err, t.dir, strings.Join(t.commands, "\n  "))
		}
		return counts, os.RemoveAll(t.dir)
	}
	return counts, fmt.Errorf("sim refused %d mixes in a row", mostRefusals)
}
