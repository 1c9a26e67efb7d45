package network

import (
	"slices"
	"sync"
	"testing"

	"github.com/gossiplab/gossiplab/internal/wire"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
)

// A standIn takes the place of a node. An iteration is one round, and it only counts its messages.
type standIn struct {
	id             int32
	port           *wire.Port
	model          *wire.Model
	senders        []int32 // of the round that it is listening in
	sent, received int
}

func (n *standIn) run(t *testing.T) {
	for order := range n.port.Orders {
		n.receive(t)
		if order.Action != wire.Collect {
			n.act(t, order)
		}
		n.port.Next <- order
	}
}

func (n *standIn) receive(t *testing.T) {
	if !n.model.Lockstep() {
		for range len(n.port.Inbox) {
			<-n.port.Inbox
			n.received++
		}
		return
	}
	var heard []int32
	for range min(len(n.senders), len(n.port.Inbox)) {
		heard = append(heard, (<-n.port.Inbox).From)
		n.received++
	}
	slices.Sort(heard)
	if !slices.Equal(heard, n.senders) {
		t.Errorf("node %d heard %v, and its neighbours are %v", n.id, heard, n.senders)
	}
}

func (n *standIn) act(t *testing.T, order *wire.Order) {
	if n.port.Phase == wire.Listening {
		n.port.Iteration++
		n.port.Phase = wire.Sending
		n.senders = nil
		if order.Action == wire.Act {
			return
		}
	}
	if order.Action == wire.Round && n.port.Iteration >= order.Until {
		return
	}
	for l := range order.Graph.Out.Degree(n.id) {
		select {
		case order.Link(n.id, int(l)) <- wire.Message{From: n.id}:
			n.sent++
		default:
			t.Errorf("node %d would have to wait for room in round %d", n.id, order.Round)
		}
	}
	senders, _ := order.Graph.In.Of(int(n.id))
	n.senders = slices.Clone(senders)
	n.port.Phase = wire.Listening
	n.port.Due += n.model.Tick * wire.Time(n.model.Slowdown(int(n.id)))
}

// Degrees jump from round to round here, and under free timing some nodes seldom listen.
func TestEveryMessageFindsRoomAndReachesANeighbour(t *testing.T) {
	for _, timing := range []string{"sync", "async", "free"} {
		for _, c := range []Config{
			{Graph: "complete", Dynamics: "static"},
			{Graph: "star", Dynamics: "resample"},
			{Graph: "erdos-renyi:p=0.2", Directed: true},
			{Graph: "complete", Dynamics: "static", Churn: "up=5,down=50"},
		} {
			c.Nodes, c.Seed = 40, 1
			sequence, err := NewSequence(t.Context(), c)
			if err != nil {
				t.Fatal(err)
			}
			conditions := Conditions{Timing: timing, Stragglers: "fraction=0.1,slowdown=50"}
			model, err := conditions.Model(c.Nodes, c.Directed, 1)
			if err != nil {
				t.Fatal(err)
			}
			s := NewScheduler(sequence, model, false, new(tally.Gauge))
			nodes := make([]standIn, c.Nodes)
			var running sync.WaitGroup
			for i := range nodes {
				nodes[i] = standIn{id: int32(i), port: s.Port(i), model: model}
				running.Go(func() { nodes[i].run(t) })
			}
			for _, goal := range []int{1, 2, 150} {
				err := s.Advance(t.Context(), goal)
				sent, received := 0, 0
				for _, n := range nodes {
					sent += n.sent
					received += n.received
				}
				if reached, _ := s.Progress(); err != nil || reached != goal || sent != received || goal > 2 && sent == 0 {
					t.Errorf("%s, %+v: at iteration %d of %d, %d sent and %d received; %v", timing, c, reached, goal, sent, received, err)
				}
			}
			s.Close()
			running.Wait()
		}
	}
}

func TestGraphsBetweenAStragglerAndTheRestAreNotKept(t *testing.T) {
	sequence, err := NewSequence(t.Context(), Config{Nodes: 10, Seed: 1, Churn: "up=20,down=5"})
	if err != nil {
		t.Fatal(err)
	}
	s := NewScheduler(sequence, &wire.Model{Timing: wire.Deadline}, false, new(tally.Gauge))
	if err := s.startDeadlines(); err != nil {
		t.Fatal(err)
	}
	// Node 0 goes through the rounds first, and node 1 long after it.
	var first [][]int32
	for node := range 2 {
		for round := range int64(200) {
			s.deadlines.roundsSent[node] = round
			g, err := s.graphOfRound(round)
			if err != nil {
				t.Fatal(err)
			}
			first = append(first, g.Out.Peer)
			if len(s.deadlines.graphs) > fewGraphs || !slices.Equal(g.Out.Peer, first[round]) {
				t.Fatalf("in round %d of node %d it keeps %d graphs, or gives another graph", round, node, len(s.deadlines.graphs))
			}
		}
	}
}
