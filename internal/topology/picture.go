package topology

import (
	"slices"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

const (
	pictureRounds = 4
	pictureNodes  = 200
	pictureEdges  = 4000 // in each round
)

// Picture returns the first four rounds, or the only one of a static sequence. It shows the
// first 200 nodes, or fewer if those have too many edges among them to draw.
func (s *Sequence) Picture() record.Picture {
	p := record.Picture{Format: record.Format, Nodes: s.facts.Nodes, Shown: min(s.facts.Nodes, pictureNodes), Directed: s.facts.Directed}
	hidden := func(e graph.Edge) bool { return int(max(e.From, e.To)) >= p.Shown }
	c := NewCursor(s, false)
	var rounds [][]graph.Edge
	for round := int64(0); round < pictureRounds && (round == 0 || !s.facts.Static); round++ {
		edges, err := c.edgesAt(round)
		if err != nil {
			break // A user's topology has failed, which the run reports when it gets there.
		}
		edges = graph.Simplify(slices.DeleteFunc(slices.Clone(edges), hidden), p.Directed)
		for len(edges) > pictureEdges {
			p.Shown--
			edges = slices.DeleteFunc(edges, hidden)
		}
		rounds = append(rounds, edges)
	}
	for round, edges := range rounds {
		frame := record.Frame{Round: round, Edges: [][2]int{}}
		for _, e := range slices.DeleteFunc(edges, hidden) {
			frame.Edges = append(frame.Edges, [2]int{int(e.From), int(e.To)})
		}
		if s.schedule.positions != nil {
			for _, q := range s.schedule.positions(c.workspace, s.schedule.snapshotOf(int64(round)))[:p.Shown] {
				frame.Positions = append(frame.Positions, [2]float64{q.x, q.y})
			}
		}
		p.Frames = append(p.Frames, frame)
	}
	return p
}
