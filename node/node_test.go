package node

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

const ms = wire.Time(time.Millisecond)

// A parrot sends its iteration's number, and reports the first number of each message that it is given.
type parrot struct {
	x     []float64
	heard chan []float64
}

func (p *parrot) Begin(k int) int       { p.x[0] = float64(k); return 1 }
func (p *parrot) Send(out *algo.Outbox) { out.All = p.x }
func (p *parrot) End()                  { p.x[0] = -1 }
func (p *parrot) Iterate() []float64    { return p.x }
func (p *parrot) State(algo.State)      {}

func (p *parrot) Receive(in *algo.Inbox) {
	numbers := make([]float64, len(in.Data))
	for l, data := range in.Data {
		if data != nil {
			numbers[l] = data[0]
		}
	}
	p.heard <- numbers
}

type noData struct{ objective }

func (noData) Rows() int { return 1 }

// A rig is node 0 of a triangle. The test is its scheduler and both of its neighbours.
type rig struct {
	node     *Node
	machine  *parrot
	port     wire.Port
	graph    graph.Graph
	channels []chan wire.Message
}

func newRig(t *testing.T, conditions wire.Conditions) *rig {
	model, err := conditions.Model(3, false, 1)
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{machine: &parrot{[]float64{0}, make(chan []float64, 1000)}}
	new(graph.Builder).Build(&r.graph, 3, []graph.Edge{{From: 0, To: 1}, {From: 0, To: 2}, {From: 1, To: 2}})
	for range 3 {
		r.channels = append(r.channels, make(chan wire.Message, 1000))
	}
	r.port = wire.Port{Inbox: r.channels[0], Orders: make(chan *wire.Order), Next: make(chan *wire.Order)}
	machine := func(algo.Node) algo.Machine { return r.machine }
	r.node = New(Config{Port: &r.port, Counts: new(tally.Node), Data: noData{}, Model: model, Machine: machine})
	return r
}

func (r *rig) wiring(round int64) wire.Wiring { return wire.NewWiring(round, &r.graph, r.channels) }

// from is a message to node 0 that holds one number, or is lost if that is 0.
func from(peer int32, round int64, arrival wire.Time, number float64) wire.Message {
	m := wire.Message{From: peer, Link: peer - 1, Round: round, Arrival: arrival}
	if number != 0 {
		m.Data = []float64{number}
	}
	return m
}

// The test holds the other end of every channel, so a message that went another way would never
// reach it, and the node would never hear the numbers that the test makes up.
func TestEveryMessageCrossesAChannel(t *testing.T) {
	for _, timing := range []string{"sync", "deadline", "async", "free", "realtime:tick=20ms"} {
		t.Run(timing, func(t *testing.T) {
			r := newRig(t, wire.Conditions{Timing: timing})
			go r.node.Run()
			defer close(r.port.Orders)
			r.channels[0] <- from(2, 0, 0, 22)
			r.channels[0] <- from(1, 0, 0, 11)
			r.runOneIteration()

			if heard := <-r.machine.heard; !slices.Equal(heard, []float64{11, 22}) || len(r.channels[0]) != 0 {
				t.Errorf("the machine heard %v, and %d messages are left", heard, len(r.channels[0]))
			}
			for peer, channel := range r.channels[1:] {
				select {
				case m := <-channel:
					if m.From != 0 || m.Link != 0 || !slices.Equal(m.Data, []float64{1}) {
						t.Errorf("node %d got %+v", peer+1, m)
					}
				default:
					t.Errorf("nothing was sent on the channel of node %d", peer+1)
				}
			}
		})
	}
}

func (r *rig) runOneIteration() {
	order := wire.Order{Action: wire.Round, Until: 1, Wiring: r.wiring(0)}
	switch model := r.node.core.model; {
	case model.Timing == wire.Realtime:
		start, pause := time.Now(), make(chan struct{})
		order = wire.Order{Action: wire.FollowWallClock, Clock: &wire.WallClock{
			Now:    func() wire.Time { return wire.Time(time.Since(start)) },
			Wiring: func() wire.Wiring { return r.wiring(0) },
			Pause:  pause, AllPaused: pause, Paused: func() {},
			EndedIteration: func() { close(pause) },
		}}
	case !model.Lockstep():
		order.Action = wire.Act
	}
	for r.port.Iteration == 0 {
		r.port.Orders <- &order
		<-r.port.Next
	}
}

// The core is driven with no goroutine and no channel. In round 0 both messages come at once. In
// round 1 node 1's comes after 1 ms, and node 2's after 5 ms.
func TestEachTimingGoesOnWhenItsRuleSays(t *testing.T) {
	for _, c := range []struct {
		timing, missing string
		lost            bool
		clock           wire.Time
		heard           []float64
	}{
		{"sync", "self", false, 5 * ms, []float64{11, 21}},
		{"sync", "self", true, 5 * ms, []float64{11, 0}},
		{"sync", "stale", true, 5 * ms, []float64{11, 20}},
		{"deadline:wait=2ms", "self", false, 2 * ms, []float64{11, 0}},
		{"deadline:wait=5ms", "self", false, 5 * ms, []float64{11, 21}},
		{"deadline:wait=9ms", "self", false, 5 * ms, []float64{11, 21}},
		{"deadline:wait=9ms", "self", true, 9 * ms, []float64{11, 0}},
		{"deadline:wait=2ms", "stale", false, 2 * ms, []float64{11, 20}},
		{"async:staleness=0", "self", false, 5 * ms, []float64{11, 21}},
		{"async:staleness=1", "self", false, 0, []float64{10, 20}},
		{"async:staleness=1,wait=2ms", "self", false, 2 * ms, []float64{11, 20}},
	} {
		r := newRig(t, wire.Conditions{Timing: c.timing, Missing: c.missing, Latency: "1ns"})
		second := from(2, 1, 5*ms, 21)
		if c.lost {
			second.Data = nil
		}
		core := &r.node.core
		core.scratch = new(scratch)
		obey := func(action wire.Action, round int64, received ...wire.Message) {
			core.received = received
			core.obey(&wire.Order{Action: action, Until: 2, Wiring: r.wiring(round)})
		}
		if core.model.Lockstep() {
			obey(wire.Round, 0)
			obey(wire.Round, 1, from(1, 0, 0, 10), from(2, 0, 0, 20))
			obey(wire.Round, 2, second, from(1, 1, ms, 11))
		} else {
			if c.lost {
				second.Arrival = wire.Never
			}
			obey(wire.ActAndSend, 0, from(1, 0, 0, 10), second, from(2, 0, 0, 20)) // node 2 is a round ahead
			obey(wire.ActAndSend, 1)
			obey(wire.ActAndSend, 1)
			obey(wire.Collect, 1, from(1, 1, ms, 11))
			obey(wire.ActAndSend, 2)
		}
		<-r.machine.heard
		if heard := <-r.machine.heard; core.Due != c.clock || !slices.Equal(heard, c.heard) {
			t.Errorf("%+v: went on at %d with %v", c, core.Due, heard)
		}
	}
}

// A neighbour in the same step may send at the very instant at which the node listens.
func TestUnderFreeTimingAMessageIsNotUsedAsItIsSent(t *testing.T) {
	r := newRig(t, wire.Conditions{Timing: "free:tick=1ms"})
	core := &r.node.core
	core.scratch = new(scratch)
	early, simultaneous := from(1, 0, ms, 10), from(2, 1, ms, 21)
	simultaneous.Sent = ms
	for round, received := range [][]wire.Message{nil, {early, simultaneous}, nil} {
		core.received = received
		core.obey(&wire.Order{Action: wire.Proceed, Wiring: r.wiring(int64(round))})
	}
	first, second := <-r.machine.heard, <-r.machine.heard
	if !slices.Equal(first, []float64{10, 0}) || !slices.Equal(second, []float64{10, 21}) {
		t.Errorf("heard %v and then %v", first, second)
	}
}

func TestMessagesInFlightArriveAsAPlainListSays(t *testing.T) {
	for _, longest := range []int64{3, 40, 1000} { // with the last, most go through the queue
		random := rand.New(rand.NewPCG(1, uint64(longest)))
		var flight inFlight
		var plain []wire.Message
		var number int64
		for now := range wire.Time(1500) {
			var received []wire.Message
			for range random.IntN(9) {
				number++
				received = append(received, wire.Message{Round: number, Arrival: now + wire.Time(random.Int64N(longest))})
			}
			plain = append(plain, received...)
			var got, want []int64
			for _, m := range flight.takeArrived(nil, received, now, wire.Never) {
				got = append(got, m.Round)
			}
			plain = slices.DeleteFunc(plain, func(m wire.Message) bool {
				if m.Arrival <= now {
					want = append(want, m.Round)
				}
				return m.Arrival <= now
			})
			slices.Sort(got)
			if left := len(slices.Collect(flight.all)); !slices.Equal(got, want) || left != len(plain) {
				t.Fatalf("at %d: %v arrived and %d are left, not %v and %d", now, got, left, want, len(plain))
			}
		}
	}
}
