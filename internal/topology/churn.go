package topology

import (
	"fmt"
	"strings"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

var churnKind = spec.Kind{Name: "--churn", Options: []spec.Option{
	{Name: "up", Doc: "mean rounds online", Min: 1, Max: 1e6, Default: "200"},
	{Name: "down", Doc: "mean rounds offline", Min: 1, Max: 1e6, Default: "20"},
}}

// churn takes each node offline and back, independently of the others.
type churn struct {
	offline           stream.Chain
	key               stream.Key
	spec, description string
}

// parseChurn returns nil if text is empty.
func parseChurn(text string, seed uint64) (*churn, error) {
	if text == "" {
		return nil, nil
	}
	s, err := churnKind.Parse(text)
	if err != nil {
		return nil, err
	}
	return &churn{
		offline:     stream.NewChain(1/s.Float("up"), 1/s.Float("down")),
		key:         stream.New(seed, "churn"),
		spec:        strings.TrimPrefix(s.String(), s.Name+":"),
		description: fmt.Sprintf("each node is online for %s rounds and then offline for %s, on average", s.Text("up"), s.Text("down")),
	}, nil
}

// churnState remembers which nodes were offline in the last round asked for, so that the next is cheap.
type churnState struct {
	round   int64
	offline []bool
	edges   []graph.Edge
}

// onlineEdges returns the edges whose ends are both online in a round.
func (s *churnState) onlineEdges(c *churn, nodes int, round int64, edges []graph.Edge) []graph.Edge {
	known := s.offline != nil && s.round <= round
	s.offline = graph.Resize(s.offline, nodes)
	for i, was := range s.offline {
		key := c.key.At(int64(i))
		if known {
			s.offline[i] = c.offline.Since(key, round, s.round, was)
		} else {
			s.offline[i] = c.offline.Bad(key, round)
		}
	}
	s.round = round
	s.edges = graph.Resize(s.edges, len(edges))[:0]
	for _, e := range edges {
		if !s.offline[e.From] && !s.offline[e.To] {
			s.edges = append(s.edges, e)
		}
	}
	return s.edges
}
