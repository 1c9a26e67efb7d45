package wire

import (
	"cmp"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// Conditions are the timing, delays and faults of a run, each as its flag takes it. The
// zero value is a synchronous network with none.
type Conditions struct {
	Timing, Missing                    string
	Latency, Compute, Drop, Stragglers string
	Bandwidth                          float64 // bytes a second, 0 for unlimited
}

func tickOption() []spec.Option {
	tick := duration("tick", "the time from a node's send to its next round", true)
	tick.Required, tick.Default = false, "1ms"
	return []spec.Option{tick}
}

var timings = spec.NewTable[Timing]("timings", "--timing", "timing").
	Add(spec.Kind{Name: "sync", Doc: "wait for every neighbour's message of the round"}, Sync).
	Add(spec.Kind{
		Name: "deadline", Doc: "wait for every neighbour's message, but only so long; a lost one costs the whole wait, and a late one is discarded",
		Options: []spec.Option{{Name: "wait", Doc: "counted from the node's own send", Type: spec.Duration, Max: year, Default: "20ms"}},
	}, Deadline).
	Add(spec.Kind{
		Name: "async", Doc: "wait only until each neighbour's newest message is recent enough",
		Options: []spec.Option{
			{Name: "staleness", Doc: "how many rounds old it may be", Type: spec.Integer, Max: 10000, Default: "3"},
			{Name: "wait", Doc: "how long to wait for this round's messages before using older ones; by default 0", Type: spec.Duration, Max: year},
		},
	}, Async).
	Add(spec.Kind{Name: "free", Doc: "never wait: go on each tick with the newest messages", Options: tickOption()}, Free).
	Add(spec.Kind{Name: "realtime", Doc: "as free, on the wall clock; a seed does not fix it", Options: tickOption()}, Realtime)

var policies = spec.NewTable[Missing]("missing", "--missing", "policy for missing messages").
	Add(spec.Kind{Name: "self", Doc: "use the node's own value in the neighbour's place"}, Self).
	Add(spec.Kind{Name: "stale", Doc: "use the last value from that neighbour, else the node's own"}, Stale).
	Add(spec.Kind{Name: "symmetric", Doc: "both ends skip the link, which keeps the average"}, Symmetric).
	Add(spec.Kind{Name: "retry", Doc: "send a lost message again until it arrives", Options: []spec.Option{
		{Name: "timeout", Doc: "how long after sending a node learns of the loss, if that is more than the latency; by default 0", Type: spec.Duration, Max: year},
	}}, Retry)

var stragglerKind = spec.Kind{Name: "--stragglers", Options: []spec.Option{
	{Name: "fraction", Max: 1, Default: "0.1"},
	{Name: "slowdown", Min: 1, Max: 1e9, Default: "10"},
}}

// mostLossToRetry keeps the attempts at one message to about a thousand.
const mostLossToRetry = 0.999

// Model checks the conditions, rewrites them with every option filled in, and returns the
// model that the scheduler and the nodes obey.
func (c *Conditions) Model(nodes int, directed bool, seed uint64) (*Model, error) {
	m := &Model{Bandwidth: c.Bandwidth}
	if err := c.readTiming(m, directed); err != nil {
		return nil, err
	}
	if err := c.readLinks(m, seed); err != nil {
		return nil, err
	}
	if err := c.readNodes(m, nodes, seed); err != nil {
		return nil, err
	}
	m.conditions = *c
	m.derive()
	return m, nil
}

// derive sets the traits that follow from the whole model. They go by what the delays are, and not
// by how they were written.
func (m *Model) derive() {
	lost := m.drop.p > 0 || m.Events.LoseMessages()
	lostForGood := m.drop.p > 0 && m.Missing != Retry || m.Events.LoseMessages()
	m.Delayed = m.latency.takesTime() || m.computeTime.takesTime() || m.links != nil || m.Bandwidth > 0 ||
		lost && m.timeout > 0 || lostForGood && m.Timing == Deadline && m.Wait > 0
	late := m.Delayed && (m.Timing == Deadline || m.Staleness > 0)
	m.Lossy = lostForGood || late || m.Tick > 0

	c := &m.conditions
	words := []string{c.Timing + " timing"}
	if m.Timing == Clocks {
		words = []string{"no rounds"}
	}
	for _, part := range [][2]string{{"latency", c.Latency}, {"compute", c.Compute}, {"drop", c.Drop}, {"stragglers", c.Stragglers}} {
		if part[1] != "" {
			words = append(words, part[0]+" "+part[1])
		}
	}
	if c.Bandwidth > 0 {
		words = append(words, spec.Format(c.Bandwidth)+" bytes a second")
	}
	if m.WaitsForRound() && (m.Lossy || m.Missing != Self) || m.Missing == Retry {
		words = append(words, "missing messages: "+c.Missing)
	}
	if m.delaysFrom != "" {
		words = append(words, "each link's delay from "+m.delaysFrom)
	}
	m.Words = strings.Join(words, "; ")
}

func (c *Conditions) readTiming(m *Model, directed bool) error {
	timing, mode, err := timings.Parse(cmp.Or(c.Timing, "sync"))
	if err != nil {
		return err
	}
	policy, missing, err := policies.Parse(cmp.Or(c.Missing, "self"))
	if err != nil {
		return err
	}
	c.Timing, c.Missing, m.Timing, m.Missing = timing.String(), policy.String(), mode, missing
	if missing == Retry {
		m.timeout = Time(policy.Duration("timeout"))
	}
	switch mode {
	case Deadline:
		m.Wait = Time(timing.Duration("wait"))
	case Async:
		m.Staleness, m.Wait = int64(timing.Int("staleness")), Time(timing.Duration("wait"))
	case Free, Realtime:
		m.Tick = Time(timing.Duration("tick"))
	}
	switch {
	case missing == Symmetric && mode > Deadline:
		return usage.Errorf("--missing symmetric needs both ends of a link in one round: use it with --timing sync or deadline, not %s", timing.Name)
	case missing == Symmetric && directed:
		return usage.Errorf("--missing symmetric needs two-way links, so it cannot go with --directed")
	}
	return nil
}

func (c *Conditions) readLinks(m *Model, seed uint64) error {
	latency, err := parseDelay("--latency", &c.Latency)
	if err != nil {
		return err
	}
	drop, err := parseLoss(&c.Drop)
	if err != nil {
		return err
	}
	if m.Missing == Retry && drop.again > mostLossToRetry {
		return usage.Errorf("--missing retry would hardly or never get a message through --drop %s: give at most %g, or another --missing", c.Drop, mostLossToRetry)
	}
	if latency != nil {
		m.latency = latency.Quantile
	}
	m.latencies = stream.New(seed, "latency")
	m.LinkClocks.key = stream.New(seed, "link ticks")
	m.drop, m.drops, m.retries = drop, stream.New(seed, "drop"), stream.New(seed, "retry")
	return nil
}

func (c *Conditions) readNodes(m *Model, nodes int, seed uint64) error {
	m.Slowdown = func(int) float64 { return 1 }
	m.Slowest = 1
	if c.Stragglers != "" {
		s, err := stragglerKind.Parse(c.Stragglers)
		if err != nil {
			return err
		}
		_, c.Stragglers, _ = strings.Cut(s.String(), ":")
		c.Compute = cmp.Or(c.Compute, "1ms")
		slowdown, count := s.Float("slowdown"), math.Round(s.Float("fraction")*float64(nodes))
		if s.Float("fraction") > 0 {
			count = max(count, 1)
			m.Slowest = slowdown
		}
		rank := stream.New(seed, "stragglers").Rand().Perm(nodes)
		m.Slowdown = func(node int) float64 {
			if rank[node] < int(count) {
				return slowdown
			}
			return 1
		}
	}
	compute, err := parseDelay("--compute", &c.Compute)
	if err != nil {
		return err
	}
	if compute == nil {
		if c.Stragglers != "" && m.WaitsForRound() {
			return usage.Errorf("--stragglers multiplies the compute time, so it means nothing with --compute %s", c.Compute)
		}
		return nil
	}
	m.computeTime, m.meanCompute = compute.Quantile, compute.Mean()
	_, m.exponentialCompute = compute.(distuv.Exponential)
	key, slowdown := stream.New(seed, "compute"), m.Slowdown
	m.Compute = func(node int, gradient int64) Time {
		return Nanoseconds(slowdown(node) * compute.Quantile(key.At(int64(node)).At(gradient).Float()))
	}
	return nil
}
