package experiment_test

import (
	"context"
	"fmt"
	"log"

	"github.com/gossiplab/gossiplab/experiment"
)

// With a fifth of the messages lost, ratio consensus reaches a gap that plain gossip cannot.
func ExampleRunner_Run() {
	config := experiment.DefaultConfig()
	config.L2, config.Drop, config.Eps, config.Iters = 0.01, "0.2", 1e-10, 200
	config.Algo = []string{"daccgd:rounds=20,label=gossip", "daccgd:rounds=20,consensus=ratio,label=ratio"}

	var runner experiment.Runner
	result, err := runner.Run(context.Background(), config, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, outcome := range result.Runs {
		fmt.Println(outcome.Method, outcome.Status)
	}
	// Output:
	// gossip budget
	// ratio converged
}

// Each round on a complete graph gives the exact average.
func ExampleRunner_Plan() {
	config := experiment.DefaultConfig()
	config.Graph = "complete"

	plan, err := new(experiment.Runner).Plan(context.Background(), config)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("τ = %d, λ = %.6f\n", plan.Tau, plan.Lambda)
	// Output: τ = 1, λ = 1.000000
}
