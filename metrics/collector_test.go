package metrics

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
	"weak"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/testutil"
	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// scrape returns each series' value by its name, less our prefix, and its labels' values.
func scrape(t *testing.T, c *Collector) map[string]float64 {
	t.Helper()
	registry := prometheus.NewPedanticRegistry()
	registry.MustRegister(c)
	families, err := registry.Gather()
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]float64{}
	for _, family := range families {
		for _, m := range family.Metric {
			key := strings.TrimPrefix(family.GetName(), "gossiplab_")
			for _, label := range m.Label {
				key += " " + label.GetValue()
			}
			values[key] = m.GetCounter().GetValue() + m.GetGauge().GetValue() + m.GetHistogram().GetSampleSum()
			for _, bucket := range m.GetHistogram().GetBucket() {
				values[fmt.Sprint(key, " le ", bucket.GetUpperBound())] = float64(bucket.GetCumulativeCount())
			}
			if m.Histogram != nil {
				values[key+" count"] = float64(m.Histogram.GetSampleCount())
			}
		}
	}
	return values
}

func expect(t *testing.T, c *Collector, want map[string]float64) {
	t.Helper()
	values := scrape(t, c)
	for key, w := range want {
		if got, ok := values[key]; !ok || got != w {
			t.Errorf("%s is %v (present: %v), want %v", key, got, ok, w)
		}
	}
}

// newRun has counter c at (c+1) × count on every node.
func newRun(method string, nodes int, count int64, gap float64) *tally.Run {
	run := &tally.Run{Method: method, Methods: []string{method}, Nodes: make([]tally.Node, nodes)}
	for i := range run.Nodes {
		for c := range tally.StalenessSum {
			run.Nodes[i].Count[c].Store(int64(c+1) * count)
		}
	}
	run.Gap.Set(gap)
	run.Gradients.Set(float64(count))
	return run
}

func TestEachMetricShowsItsCounterDuringAndAfterARun(t *testing.T) {
	run := newRun("a", 3, 10, 0.5)
	run.Nodes[0].Count[tally.Rounds].Add(2)     // a mean of 30⅔
	run.Nodes[1].Count[tally.Iterations].Add(4) // a mean of 41⅓
	run.Nodes[1].Add(tally.Values, 7)
	run.Nodes[2].Add(tally.Values, 6)
	run.Nodes[2].Use(0, 2)
	for i, age := range []int64{1, 5, 2000} {
		run.Nodes[i].Use(age, 1)
	}
	for i, gauge := range []*tally.Gauge{&run.Consensus, &run.Time, &run.Edges, &run.Waiting, &run.Drift,
		&run.Distance, &run.NodeGap, &run.Start, &run.Gradients, &run.Rounds} {
		gauge.Set(float64(i + 1))
	}
	want := map[string]float64{
		"gradient_evaluations_total a": 30, "gradient_rows_total a": 60, "communication_rounds_total a": 30,
		"iterations_total a": 41, "messages_sent_total a": 150, "sent_bytes_total a": 180, "messages_dropped_total a": 210,
		"messages_delivered_total a": 240, "messages_late_total a": 270,
		"function_evaluations_total a": 13, "node_function_evaluations_total a 1": 7,
		"optimality_gap a": 0.5, "consensus_error a": 1, "virtual_time_seconds a": 2, "graph_edges a": 3,
		"waiting_ratio a": 4, "average_drift a": 5, "optimum_distance a": 6, "nodes_optimality_gap a": 7,
		"initial_optimality_gap a": 8, "run_gradients a": 9, "run_rounds a": 10,
		"message_staleness_rounds a": 2006, "message_staleness_rounds a count": 5, "message_staleness_rounds a le 0": 2,
		"message_staleness_rounds a le 4": 3, "message_staleness_rounds a le 6": 4, "message_staleness_rounds a le 1024": 4,
		"node_communication_rounds_total a 0": 32, "node_communication_rounds_total a 1": 30,
	}
	c := NewCollector(2)
	done := c.Watch(run)
	expect(t, c, want)
	done()
	done()
	expect(t, c, want)
	if problems, err := testutil.CollectAndLint(c); err != nil || len(problems) > 0 {
		t.Errorf("lint: %v %v", problems, err)
	}
}

func TestAnEventIsActiveOnlyWhileItsRunIs(t *testing.T) {
	c, run := NewCollector(0), newRun("a", 3, 1, 1)
	run.ActiveEvents.Store(&[]string{"leave:nodes=1,at=5"})
	done := c.Watch(run)
	expect(t, c, map[string]float64{"active_event leave:nodes=1,at=5 a": 1})
	done()
	if _, found := scrape(t, c)["active_event leave:nodes=1,at=5 a"]; found {
		t.Error("the dashboard would shade it for ever")
	}
}

func TestWhatWasNotMeasuredIsLeftOut(t *testing.T) {
	c, run := NewCollector(0), newRun("a", 2, 0, 0)
	c.Watch(run)
	if gap, ok := scrape(t, c)["optimality_gap a"]; ok {
		t.Errorf("a gap of %v before the first row", gap)
	}
	for _, gauge := range []*tally.Gauge{&run.Gap, &run.Drift, &run.Distance, &run.NodeGap} {
		gauge.Set(math.NaN())
	}
	values := scrape(t, c)
	for _, name := range []string{"average_drift", "optimum_distance", "nodes_optimality_gap"} {
		if _, ok := values[name+" a"]; ok || !math.IsNaN(values["optimality_gap a"]) {
			t.Errorf("want a gap of NaN and no %s: %v", name, values)
		}
	}
}

func TestRunsWithOneLabelAddUpAndGaugesFollowTheOldest(t *testing.T) {
	c := NewCollector(0)
	first, second := c.Watch(newRun("a", 2, 1, 0.1)), c.Watch(newRun("a", 5, 10, 0.2))
	for _, step := range []struct {
		then      func()
		gap, work float64
	}{{first, 0.1, 1}, {second, 0.2, 10}, {func() {}, 0.2, 10}} {
		expect(t, c, map[string]float64{"gradient_evaluations_total a": 52, "iterations_total a": 44,
			"optimality_gap a": step.gap, "run_gradients a": step.work})
		step.then()
	}
}

func TestCountersNeverFallWhileRunsComeAndGo(t *testing.T) {
	const workers, runs, steps = 4, 300, 20
	c := NewCollector(1)
	var group errgroup.Group
	for range workers {
		group.Go(func() error {
			for range runs {
				run := newRun("a", 1, 0, 1)
				done := c.Watch(run)
				for range steps {
					run.Nodes[0].Count[tally.Sent].Add(1)
					runtime.Gosched()
				}
				done()
			}
			return nil
		})
	}
	const key = "messages_sent_total a"
	for range 100 {
		if before, after := scrape(t, c)[key], scrape(t, c)[key]; after < before {
			t.Errorf("fell from %v to %v", before, after)
		}
	}
	group.Wait()
	expect(t, c, map[string]float64{key: workers * runs * steps, "node_" + key + " 0": workers * runs * steps})
}

func TestSeriesAreBounded(t *testing.T) {
	for asked, want := range map[int]int{-1: 0, 0: 0, 7: 7, 1000: 256} {
		c := NewCollector(asked)
		c.Watch(newRun("a", 300, 1, 1))
		if got := testutil.CollectAndCount(c, "gossiplab_node_iterations_total"); got != want {
			t.Errorf("asked for %d nodes: %d series, want %d", asked, got, want)
		}
	}
	c := NewCollector(0)
	for i := range 200 {
		c.Watch(newRun(fmt.Sprint(i), 1, 1, 1))()
	}
	c.Watch(newRun("0", 1, 1, 1))
	if got := testutil.CollectAndCount(c, "gossiplab_iterations_total"); got != 65 || len(c.Methods()) != 64 {
		t.Errorf("%d labels, want 64 and one for the rest", got)
	}
	expect(t, c, map[string]float64{"gradient_evaluations_total (other)": 136, "gradient_evaluations_total 0": 2})
}

func TestOddLabelsStayText(t *testing.T) {
	c := NewCollector(1)
	for _, label := range []string{"", "\xff", "\xfe", "<b>\"x\"\n\\</b>"} {
		c.Watch(newRun(label, 1, 1, 1))
	}
	const name = "gradient_evaluations_total "
	expect(t, c, map[string]float64{name + "(unnamed)": 1, name + "\uFFFD": 2, name + "<b>\"x\"\n\\</b>": 1})
}

func TestAnEndedRunsNodesAreFreed(t *testing.T) {
	c, run := NewCollector(4), newRun("a", 100, 1, 1)
	nodes := weak.Make(&run.Nodes[0])
	done := c.Watch(run)
	done()
	runtime.GC()
	if nodes.Value() != nil {
		t.Error("the nodes are still held")
	}
	runtime.KeepAlive(done)
	runtime.KeepAlive(c)
}
