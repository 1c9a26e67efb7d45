package topology

import (
	"sync/atomic"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// sharedBytes limits the memory of a repeating sequence's cached graphs, for each kind of weights.
const sharedBytes = 128 << 20

// A Cursor gives one goroutine the graph of any round.
type Cursor struct {
	sequence   *Sequence
	shared     []atomic.Pointer[graph.Graph] // by snapshot; nil where the cursor builds its own
	builder    graph.Builder
	workspace  *workspace
	churnState churnState
	recent     [3]cachedGraph // the one last returned comes first

	// Under churn the rounds of one snapshot differ, but start from the same edges.
	snapshot int64
	edges    []graph.Edge
}

type cachedGraph struct {
	id    int64 // the snapshot, or under churn the round; -1 for none
	graph *graph.Graph
}

// NewCursor returns a reader of graphs with the sequence's weights, or with column-stochastic ones
// if column is set or the sequence is directed.
func NewCursor(s *Sequence, column bool) *Cursor {
	c := &Cursor{sequence: s, shared: s.shared[0], workspace: newWorkspace(), snapshot: -1}
	c.builder = graph.Builder{Directed: s.facts.Directed, Column: column, Weights: s.weights}
	if column && !s.facts.Directed {
		c.shared = s.shared[1]
	}
	for i := range c.recent {
		c.recent[i] = cachedGraph{-1, new(graph.Graph)}
	}
	return c
}

// allocateShared makes the cache that all cursors of a repeating sequence share, if its graphs fit.
func (s *Sequence) allocateShared() {
	const perGraph, perNode, perLink = 256, 16, 28
	period := s.facts.Period
	graphBytes := perGraph + perNode*s.facts.Nodes + perLink*s.facts.Links
	if period == 1 || period > 1 && graphBytes <= sharedBytes/period {
		for i := range s.shared {
			s.shared[i] = make([]atomic.Pointer[graph.Graph], period)
		}
	}
}

// At returns the graph of a round, counted from 0. It stays unchanged during the next two calls.
func (c *Cursor) At(round int64) (*graph.Graph, error) {
	s := c.sequence
	id := s.schedule.snapshotOf(round)
	if c.shared != nil {
		if c.shared[id].Load() == nil {
			g := new(graph.Graph)
			if err := c.build(g, round); err != nil {
				return nil, err
			}
			c.shared[id].CompareAndSwap(nil, g)
		}
		return c.shared[id].Load(), nil
	}

	if s.churn != nil {
		id = round
	}
	i := 0
	for i < len(c.recent)-1 && c.recent[i].id != id { // if none matches, the oldest is overwritten
		i++
	}
	b := c.recent[i]
	if b.id != id {
		if err := c.build(b.graph, round); err != nil {
			return nil, err
		}
	}
	copy(c.recent[1:], c.recent[:i])
	c.recent[0] = cachedGraph{id, b.graph}
	return b.graph, nil
}

// Keep is like At, but the graph that it returns is never overwritten by later calls.
func (c *Cursor) Keep(round int64) (*graph.Graph, error) {
	if c.shared != nil {
		return c.At(round)
	}
	g := new(graph.Graph)
	return g, c.build(g, round)
}

func (c *Cursor) build(g *graph.Graph, round int64) error {
	edges, err := c.edgesAt(round)
	if err == nil {
		c.builder.Build(g, c.sequence.facts.Nodes, edges)
	}
	return err
}

// edgesAt returns a round's edges, which are valid until the next call.
func (c *Cursor) edgesAt(round int64) ([]graph.Edge, error) {
	s := c.sequence
	if snapshot := s.schedule.snapshotOf(round); snapshot != c.snapshot {
		edges, err := s.schedule.edges(c.workspace, snapshot)
		if err != nil {
			c.snapshot = -1
			return nil, err
		}
		c.snapshot, c.edges = snapshot, edges
	}
	if s.churn == nil {
		return c.edges, nil
	}
	return c.churnState.onlineEdges(s.churn, s.facts.Nodes, round, c.edges), nil
}
