// Package algotest holds the tests that every method must pass, built in or your own.
package algotest

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A Case is a registered method and what is expected of it. Only Spec is needed.
type Case struct {
	// Spec is the method as --algo takes it.
	Spec string
	// Gradients and Rounds give a node's totals after k iterations; by default k. For a method with no rounds,
	// Gradients is their mean over the nodes, and Rounds is not used.
	Gradients, Rounds func(k int) int
	// Width gives the numbers in one message for a problem of that dimension; by default dim.
	Width func(dim int) int
	// Bytes is the size of one for 4 features, where that is not 8 for each number.
	Bytes int
	// The gap must fall to Gap, by default 1e-10, within Iterations, by default 5000, on
	// small problems with a condition number of about 10.
	Gap        float64
	Iterations int
}

const (
	nodes = 6
	dim   = 4
)

// Run tests the method: its counts, its convergence in each setting where it says that it
// is proven, that its trace does not depend on Go's scheduler, and that State leaves nothing
// out. It changes GOMAXPROCS, so do not call it from a parallel test.
func Run(t *testing.T, c Case) {
	t.Run("converges", c.converges)
	result, err := new(experiment.Runner).Run(t.Context(), c.config(), nil)
	if err != nil {
		t.Fatal(err)
	}
	c.Spec = result.Runs[0].Spec // with its defaults, which need not be searched for again
	t.Run("counts", c.counts)
	t.Run("repeats", c.repeats)
	t.Run("resumes", c.resumes)
}

func (c Case) config() experiment.Config {
	config := experiment.DefaultConfig()
	config.Data, config.L2 = "synthetic:task=least-squares,rows=120,features=4,condition=2", 0.1
	config.Nodes, config.Graph, config.Dynamics = nodes, "ring", "static"
	config.Algo, config.Iters, config.Every = []string{c.Spec}, 12, 1
	return config
}

func trace(t *testing.T, config experiment.Config) []experiment.Row {
	t.Helper()
	var rows []experiment.Row
	if _, err := new(experiment.Runner).Run(t.Context(), config, func(r experiment.Row) { rows = append(rows, r) }); err != nil {
		t.Fatal(err)
	}
	return rows
}

func (c Case) counts(t *testing.T) {
	or := func(f func(int) int, k int) int64 {
		if f != nil && k > 0 {
			k = f(k)
		}
		return int64(k)
	}
	rows := trace(t, c.config())
	if len(rows) != 13 {
		t.Fatalf("12 iterations gave %d rows", len(rows))
	}
	zero := c.config() // DGD starts from zero
	zero.Algo = []string{"dgd"}
	if want := trace(t, zero)[0].Objective; rows[0].Objective != want || rows[0].Consensus != 0 {
		t.Errorf("it does not start from zero: row 0 is %+v", rows[0])
	}
	noRounds := c.proven(t).Clocks != nil
	for k, row := range rows {
		rounds := or(c.Rounds, k)
		messages := 2 * nodes * rounds // a ring has two links a node
		if noRounds {                  // an exchange is two messages, and counts as a round at both ends
			messages = row.Messages / 2 * 2
			rounds = messages / nodes
		}
		got := [...]int64{row.Gradients, row.Rounds, row.Messages, row.Bytes}
		if want := [...]int64{or(c.Gradients, k), rounds, messages, messages * cmp.Or(int64(c.Bytes), 8*or(c.Width, dim))}; got != want {
			t.Fatalf("after %d iterations the gradients, rounds, messages and bytes are %v, not %v", k, got, want)
		}
	}
}

// proven asks the method where it is proven.
func (c Case) proven(t *testing.T) agreed.Traits {
	options, err := algo.Parse(c.Spec)
	if err != nil {
		t.Fatal(err)
	}
	_, traits, err := algo.Prepare(options, agreed.Facts{
		Nodes: nodes, Dim: dim, LGlobal: 2, MuGlobal: 1, LLocal: 2, MuLocal: 1, Static: true,
		Mixing:       func() (graph.Mixing, error) { return graph.Mixing{Tau: 1, Lambda: 0.5}, nil },
		Spectrum:     func() (graph.Spectrum, error) { return graph.Spectrum{Second: 0.5, Sigma: 0.5}, nil },
		Degrees:      func() ([]int, error) { return slices.Repeat([]int{2}, nodes), nil },
		Delay:        func(int) float64 { return 0 },
		Connectivity: func() (graph.Connectivity, error) { return graph.Connectivity{Second: 1, Resistance: 1}, nil },
	})
	if err != nil {
		t.Fatal(err)
	}
	return traits
}

func (c Case) converges(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // runs this small are quicker so
	proven := c.proven(t)
	for _, setting := range []struct {
		name    string
		applies bool
		change  func(*experiment.Config)
	}{
		{"static", true, func(*experiment.Config) {}},
		{"logistic", true, func(e *experiment.Config) { e.Data = "synthetic:rows=120,features=4,condition=2" }},
		{"one node", true, func(e *experiment.Config) { e.Nodes = 1 }},
		{"changing", proven.Changing, func(e *experiment.Config) { e.Graph, e.Dynamics = "geometric", "resample" }},
		{"only windows connected", proven.Changing, func(e *experiment.Config) { e.Graph, e.Dynamics = "complete", "split:window=5" }},
		{"directed", proven.Directed || proven.Ratio, func(e *experiment.Config) { e.Graph, e.Directed = "erdos-renyi:p=0.6", true }},
		{"async", proven.Asynchronous, func(e *experiment.Config) { e.Timing, e.Latency, e.Drop = "async", "exponential:mean=1ms", "0.2" }},
		{"free", proven.Asynchronous, func(e *experiment.Config) { e.Timing, e.Compute, e.Drop = "free", "exponential:mean=1ms", "0.2" }},
	} {
		if !setting.applies {
			continue
		}
		config := c.config()
		config.Eps, config.Iters, config.Every = cmp.Or(c.Gap, 1e-10), cmp.Or(c.Iterations, 5000), 10
		setting.change(&config)
		if proven.Variant != "" && usage.Is(new(experiment.Runner).Check(t.Context(), config)) {
			continue // its consensus may serve fewer settings than the method
		}
		rows := trace(t, config)
		if last := rows[len(rows)-1]; !(last.Gap <= config.Eps) {
			t.Errorf("%s: the gap is %g after %d iterations, not %g", setting.name, last.Gap, last.Iteration, config.Eps)
		}
	}
}

// faulty returns configurations with faults, leaving out those that the method refuses.
func (c Case) faulty(t *testing.T) []experiment.Config {
	var configs []experiment.Config
	for _, timing := range []string{"deadline:wait=2ms", "async:staleness=2", "free"} {
		config := c.config()
		config.Timing, config.Latency, config.Compute, config.Drop = timing, "exponential:mean=1ms", "exponential:mean=2ms", "0.2"
		if err := new(experiment.Runner).Check(t.Context(), config); !usage.Is(err) {
			configs = append(configs, config)
		}
	}
	return append(configs, c.config())
}

func (c Case) repeats(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, config := range c.faulty(t) {
		runtime.GOMAXPROCS(1)
		alone := trace(t, config)
		runtime.GOMAXPROCS(8)
		if !slices.Equal(alone, trace(t, config)) {
			t.Errorf("%s: the trace depends on GOMAXPROCS", config.Timing)
		}
	}
}

func (c Case) resumes(t *testing.T) {
	for _, config := range c.faulty(t) {
		want := []byte(record.TraceHeader)
		for _, row := range trace(t, config) {
			want = record.AppendRow(want, row)
		}
		runner := experiment.Runner{}
		whole := config.Iters
		config.Iters, config.Out = 5, t.TempDir()
		_, started := runner.Run(t.Context(), config, nil)
		var notes []string
		runner.OnNote = func(note string) { notes = append(notes, note) }
		_, resumed := runner.Resume(t.Context(), experiment.Config{Out: config.Out, Iters: whole}, nil)
		got, read := os.ReadFile(filepath.Join(config.Out, record.TraceFile))
		if err := errors.Join(started, resumed, read); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: a run resumed after 5 iterations differs from an unbroken one: State leaves something out; notes: %q", config.Timing, notes)
		}
	}
}
