// Edge finds where methods stop working, by a seeded search over graphs, condition numbers, delays,
// loss and stragglers. It prints the table of docs/asynchrony-study.md:
//
//	go run ./bench/edge daccgd:consensus=warm extra:consensus=flow
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"strings"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

var (
	cases   = flag.Int("cases", 200, "random settings to try")
	seed    = flag.Uint64("seed", 1, "of the search")
	iters   = flag.Int("iters", 3000, "for each run")
	verbose = flag.Bool("v", false, "print the command of each run that fails")
	events  = flag.Bool("events", false, "add up to four random events within as many rounds as -iters")
	always  = flag.String("with", "", "settings for every case, as in 'timing=free drop=0'")
)

// A case takes one line of each factor, at random. There are no stragglers under a deadline, where
// they are never heard.
var factors = [][]string{
	{"graph=complete", "graph=geometric", "graph=regular", "graph=grid", "graph=ring", "graph=star"},
	{"dynamics=static", "dynamics=static churn=up=200,down=20", "dynamics=resample", "dynamics=dropout", "dynamics=matching"},
	{
		"timing=sync", "timing=deadline:wait=5ms", "timing=async:staleness=1", "timing=async:staleness=8 stragglers=slowdown=10",
		"timing=free:tick=2ms", "timing=free:tick=500us", "timing=free:tick=1ms latency=10ms", "timing=free:tick=2ms stragglers=slowdown=10",
	},
	{"drop=0", "drop=0.1", "drop=0.4", "drop=bursty:p=0.2,length=10"},
	{"data=synthetic:task=least-squares,condition=10", "data=synthetic:task=least-squares,condition=1000", "data=synthetic:task=logistic,condition=100"},
	{"partition=shuffle", "partition=sorted"},
}

const common = "nodes=16 l2=1e-3 latency=lognormal:median=2ms,sigma=1 compute=1ms measure=nodes eps=1e-10 every=50"

type tally struct{ reached, falling, failed int }

func main() {
	flag.Parse()
	var runner experiment.Runner
	tallies := map[[2]string]tally{}
	for number := range *cases {
		random, lines := rand.New(rand.NewPCG(*seed, uint64(number))), []string{"all"}
		for _, factor := range factors {
			lines = append(lines, factor[random.IntN(len(factor))])
		}
		c := configure(common + " " + strings.Join(lines[1:], " ") + " " + *always)
		c.Data, c.Seed, c.Iters = c.Data+",rows=320,features=5", uint64(number), *iters
		if *events {
			c.Event = randomEvents(random, *iters)
		}
		for _, method := range flag.Args() {
			c.Algo = []string{method}
			one := try(&runner, c)
			for _, line := range lines {
				sum := tallies[[2]string{line, method}]
				tallies[[2]string{line, method}] = tally{sum.reached + one.reached, sum.falling + one.falling, sum.failed + one.failed}
			}
		}
	}
	fmt.Printf("| Reached, still falling, failed | `%s` |\n|---|%s\n", strings.Join(flag.Args(), "` | `"), strings.Repeat("---|", flag.NArg()))
	for _, factor := range append([][]string{{"all"}}, factors...) {
		for _, line := range factor {
			fmt.Printf("| %s |", line)
			for _, method := range flag.Args() {
				t := tallies[[2]string{line, method}]
				fmt.Printf(" %d, %d, %d |", t.reached, t.falling, t.failed)
			}
			fmt.Println()
		}
	}
}

// randomEvents returns events on up to a quarter of the nodes each, within the first so many rounds. They spare node 0, a star's hub.
func randomEvents(random *rand.Rand, rounds int) (events []string) {
	for range 1 + random.IntN(4) {
		kind := []string{"cut", "pause", "crash", "leave", "join", "slow"}[random.IntN(6)]
		first := 1 + random.IntN(12)
		event := fmt.Sprintf("%s:nodes=%d-%d,at=%d", kind, first, first+random.IntN(4), random.IntN(rounds/2))
		if kind != "leave" && kind != "join" {
			event += fmt.Sprint(",for=", 1+random.IntN(rounds/2))
		}
		events = append(events, event)
	}
	return events
}

func configure(text string) experiment.Config {
	c := experiment.DefaultConfig()
	for _, pair := range strings.Fields(text) {
		key, value, _ := strings.Cut(pair, "=")
		setting, err := settings.Of(&c).Find(key)
		if err == nil {
			err = setting.Set(value)
		}
		if err != nil {
			log.Fatal(err)
		}
	}
	return c
}

// try counts a run as failed if it stalled or diverged. It leaves out one that no method could solve.
func try(runner *experiment.Runner, c experiment.Config) tally {
	result, err := runner.Run(context.Background(), c, nil)
	if err != nil {
		log.Fatal(err)
	}
	_, membersApart := note.Find(result.NoteFacts, note.MembersApart)
	switch o := result.Runs[0]; {
	case membersApart:
		return tally{}
	case o.Verdict == record.VerdictReached:
		return tally{reached: 1}
	case o.Verdict == record.VerdictFalling:
		return tally{falling: 1}
	case *verbose:
		fmt.Printf("%s at %.1e after %d: %s\n", o.Verdict, o.NodeGap.Value, o.Iterations, result.Command)
	}
	return tally{failed: 1}
}
