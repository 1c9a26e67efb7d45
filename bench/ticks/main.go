// Ticks prints the ticks that a method with no rounds meets, so that other code can replay them. A line
// "TIME i" is a gradient tick and a line "TIME i j" an exchange, with the time in mean times of a gradient.
//
//	go run ./bench/ticks -graph ring -iters 100
package main

import (
	"bufio"
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/experiment"
)

type tick struct {
	time  float64
	nodes []any
}

// A listener is a machine that only writes down its ticks.
type listener struct {
	id    int
	ticks []tick
}

func (l *listener) GradientTick(t float64) { l.ticks = append(l.ticks, tick{t, []any{l.id}}) }

func (l *listener) LinkTick(t float64, peer int, _ []float64) {
	if l.id < peer {
		l.ticks = append(l.ticks, tick{t, []any{l.id, peer}})
	}
}

func (*listener) Receive(float64, int, []float64, []float64) {}
func (*listener) Estimate(float64, []float64)                {}
func (*listener) State(algo.State)                           {}

func main() {
	c := experiment.DefaultConfig()
	flag.StringVar(&c.Graph, "graph", "ring", "as for sim run; the graph is static, with 20 nodes")
	flag.IntVar(&c.Iters, "iters", 100, "as for sim run")
	flag.Uint64Var(&c.Seed, "seed", 1, "as for sim run")
	flag.Parse()

	var listeners []*listener
	algo.Register(algo.Method{Name: "listener", PrepareClocks: func(*algo.Setup) (func(algo.Node) algo.ClockMachine, error) {
		return func(n algo.Node) algo.ClockMachine {
			listeners = append(listeners, &listener{id: n.ID})
			return listeners[len(listeners)-1]
		}, nil
	}})
	c.Algo, c.Dynamics = []string{"listener"}, "static"
	if _, err := new(experiment.Runner).Run(context.Background(), c, nil); err != nil {
		log.Fatal(err)
	}

	var ticks []tick
	for _, l := range listeners {
		ticks = append(ticks, l.ticks...)
	}
	// At one instant, gradient ticks come first.
	slices.SortStableFunc(ticks, func(a, b tick) int { return cmp.Or(cmp.Compare(a.time, b.time), len(a.nodes)-len(b.nodes)) })
	out := bufio.NewWriter(os.Stdout)
	for _, t := range ticks {
		fmt.Fprintln(out, append([]any{t.time}, t.nodes...)...)
	}
	if err := out.Flush(); err != nil {
		log.Fatal(err)
	}
}
