//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// events sets a run with 1,000 events beside the same run with none, and with -beside the latter beside another build.
func (b bench) events() error {
	const nodes, rounds = 10000, 500
	calm := strings.Fields(fmt.Sprintf(
		"--data synthetic:rows=%d,features=10 --nodes %[1]d --graph regular:degree=6 --dynamics static --algo daccgd:rounds=5 --iters %d --every 10", nodes, rounds/5))
	eventful := append([]string{}, calm...)
	random := rand.New(rand.NewPCG(1, 1))
	for k := range 1000 {
		kind, first := []string{"cut", "pause", "crash", "leave", "join"}[k%5], random.IntN(nodes-10)
		event := fmt.Sprintf("%s:nodes=%d-%d,at=%d", kind, first, first+random.IntN(10), random.IntN(rounds-50))
		if kind != "leave" && kind != "join" {
			event += ",for=50"
		}
		eventful = append(eventful, "--event", event)
	}
	var withEvents, againstOther []float64
	for range *runs {
		without, _, err := b.sim(calm...)
		if err != nil {
			return err
		}
		with, _, err := b.sim(eventful...)
		if err != nil {
			return err
		}
		withEvents = append(withEvents, with.seconds/without.seconds)
		if *beside == "" {
			continue
		}
		other, _, err := bench{dir: b.dir, binary: *beside}.sim(calm...)
		if err != nil {
			return err
		}
		againstOther = append(againstOther, without.seconds/other.seconds)
	}
	fmt.Printf("On %d nodes, a run with 1,000 events takes %.2f times as long as one with none.\n", nodes, median(withEvents))
	if againstOther != nil {
		fmt.Printf("With none, it takes %.2f times as long as the other build.\n", median(againstOther))
	}
	return nil
}
