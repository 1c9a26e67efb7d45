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
	offline     stream.Chain
	key         stream.Key
	spec, words string
}

// parseChurn returns nil for no text.
func parseChurn(text string, seed uint64) (*churn, error) {
	if text == "" {
		return nil, nil
	}
	s, err := churnKind.Parse(text)
	if err != nil {
		return nil, err
	}
	return &churn{
		offline: stream.NewChain(1/s.Float("up"), 1/s.Float("down")),
		key:     stream.New(seed, "churn"),
		spec:    strings.TrimPrefix(s.String(), s.Name+":"),
		words:   fmt.Sprintf("each node is online for %s rounds and then offline for %s, on average", s.Text("up"), s.Text("down")),
	}, nil
}

// A roster is who was offline in the round last asked for, which makes the next round cheap.
type roster struct {
	round   int64
	offline []bool
	edges   []graph.Edge
}

// online returns the edges whose ends are both online in a round.
func (r *roster) online(c *churn, nodes int, round int64, edges []graph.Edge) []graph.Edge {
	known := r.offline != nil && r.round <= round
	r.offline = graph.Resize(r.offline, nodes)
	for i, was := range r.offline {
		key := c.key.At(int64(i))
		if known {
			r.offline[i] = c.offline.Since(key, round, r.round, was)
		} else {
			r.offline[i] = c.offline.Bad(key, round)
		}
	}
	r.round, r.edges = round, graph.Resize(r.edges, len(edges))[:0]
	for _, e := range edges {
		if !r.offline[e.From] && !r.offline[e.To] {
			r.edges = append(r.edges, e)
		}
	}
	return r.edges
}
