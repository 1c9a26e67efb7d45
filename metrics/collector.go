// Package metrics shows runs to Prometheus. It reads the counters that also fill trace.csv,
// so a scrape after a run equals the trace's last row.
package metrics

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// These bound the number of series, whatever the size of the network or the sweep.
const (
	maxPerNode = 256
	maxMethods = 64
	maxEvents  = 64

	otherMethods = "(other)"   // the label of every method after the first maxMethods
	unnamed      = "(unnamed)" // Prometheus would drop an empty label
)

// A Collector is a prometheus.Collector over the runs that it watches. Nodes share no lock
// with it, so a scrape never stalls them.
type Collector struct {
	perNode int

	mu      sync.Mutex // so that a scrape sees a run as live or as ended, never both or neither
	methods map[string]*method
	labels  []string
}

// A method is all the runs under one label.
type method struct {
	live  []*tally.Run // oldest first
	ended snapshot
}

// NewCollector returns a Collector that also shows the first perNode nodes, at most 256,
// one by one.
func NewCollector(perNode int) *Collector {
	return &Collector{perNode: min(max(perNode, 0), maxPerNode), methods: map[string]*method{}}
}

// Watch shows the run until done is called, and its last values from then on. The counters
// of runs with one label add up; the gauges follow the oldest of them that is still going.
// Package experiment calls it for each method.
func (c *Collector) Watch(run *tally.Run) (done func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, name := range run.Methods {
		if label := labelOf(name); len(c.labels) < maxMethods && !slices.Contains(c.labels, label) {
			c.labels = append(c.labels, label)
		}
	}
	label := labelOf(run.Method)
	if c.methods[label] == nil && len(c.methods) >= maxMethods {
		label = otherMethods
	}
	m := c.methods[label]
	if m == nil {
		m = &method{}
		c.methods[label] = m
	}
	m.live = append(m.live, run)

	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if i := slices.Index(m.live, run); i >= 0 {
			m.live = slices.Delete(m.live, i, i+1)
			m.ended.add(run, c.perNode)
			run = nil // so that the nodes can be freed even if the caller keeps done
		}
	}
}

// labelOf makes a name valid UTF-8, as summary.json has it.
func labelOf(name string) string { return cmp.Or(string([]rune(name)), unnamed) }

// Methods returns the first 64 labels of the experiments that have begun, in their order,
// including those of methods that have not started yet.
func (c *Collector) Methods() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.labels)
}

// Describe implements prometheus.Collector.
func (c *Collector) Describe(out chan<- *prometheus.Desc) {
	for _, counter := range counters {
		out <- counter.total
		out <- counter.node
	}
	for _, gauge := range gauges {
		out <- gauge.desc
	}
	out <- staleness
	out <- activeEvent
}

// Collect implements prometheus.Collector.
func (c *Collector) Collect(out chan<- prometheus.Metric) {
	for label, s := range c.snapshots() {
		s.send(out, label)
	}
}

func (c *Collector) snapshots() map[string]*snapshot {
	c.mu.Lock()
	defer c.mu.Unlock()
	snapshots := make(map[string]*snapshot, len(c.methods))
	for label, m := range c.methods {
		s := m.ended
		s.nodes = slices.Clone(s.nodes)
		for _, run := range slices.Backward(m.live) {
			s.add(run, c.perNode)
			if events := run.ActiveEvents.Load(); events != nil {
				s.events = *events
			}
		}
		snapshots[label] = &s
	}
	return snapshots
}

// A snapshot is the sum of some runs' counters, with the gauges of the last one added.
type snapshot struct {
	tally.Totals
	nodes    [][tally.Counters]int64
	gauges   [len(gauges)]float64
	events   []string // that are under way
	observed bool     // whether the gauges were ever set
}

func (s *snapshot) add(run *tally.Run, perNode int) {
	t := run.Totals()
	// Before its first row a run's gauges are all zero, which would read as a perfect result.
	if t.Count[tally.Iterations] > 0 || run.Gap.Get() != 0 {
		s.observed = true
		for i, gauge := range gauges {
			s.gauges[i] = gauge.of(run).Get()
		}
	}
	for _, mean := range [...]tally.Counter{tally.Rounds, tally.Iterations} {
		t.Count[mean] /= int64(max(len(run.Nodes), 1))
	}
	for c, count := range t.Count {
		s.Count[c] += count
	}
	for b, count := range t.Staleness {
		s.Staleness[b] += count
	}
	for i := range min(perNode, len(run.Nodes)) {
		if i == len(s.nodes) {
			s.nodes = append(s.nodes, [tally.Counters]int64{})
		}
		for c := range s.nodes[i] {
			s.nodes[i][c] += run.Nodes[i].Count[c].Load()
		}
	}
}

func (s *snapshot) send(out chan<- prometheus.Metric, label string) {
	for _, counter := range counters {
		out <- prometheus.MustNewConstMetric(counter.total, prometheus.CounterValue, float64(s.Count[counter.id]), label)
		for i, node := range s.nodes {
			out <- prometheus.MustNewConstMetric(counter.node, prometheus.CounterValue, float64(node[counter.id]), label, strconv.Itoa(i))
		}
	}
	for i, gauge := range gauges {
		if v := s.gauges[i]; s.observed && !(gauge.optional && math.IsNaN(v)) {
			out <- prometheus.MustNewConstMetric(gauge.desc, prometheus.GaugeValue, v, label)
		}
	}
	events := slices.Compact(slices.Sorted(slices.Values(s.events)))
	for _, event := range events[:min(len(events), maxEvents)] {
		out <- prometheus.MustNewConstMetric(activeEvent, prometheus.GaugeValue, 1, label, labelOf(event))
	}
	var used uint64
	buckets := make(map[float64]uint64, len(tally.StalenessBounds))
	for b, count := range s.Staleness {
		used += uint64(count)
		if b < len(tally.StalenessBounds) {
			buckets[float64(tally.StalenessBounds[b])] = used
		}
	}
	out <- prometheus.MustNewConstHistogram(staleness, used, float64(s.Count[tally.StalenessSum]), buckets, label)
}
