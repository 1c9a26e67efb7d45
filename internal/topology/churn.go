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
	{Name: "offline", Doc: "what an offline node does: work alone (the default), pause, or crash", Type: spec.Word, Words: []string{"work", "pause", "crash"}},
}}

// churn takes each node offline and back, independently of the others.
type churn struct {
	offline           stream.Chain
	key               stream.Key
	spec, description string
	whileOffline      string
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
	verb := map[string]string{"pause": " and paused", "crash": " and crashed"}[s.Text("offline")]
	return &churn{
		whileOffline: s.Text("offline"),
		offline:      stream.NewChain(1/s.Float("up"), 1/s.Float("down")),
		key:          stream.New(seed, "churn"),
		spec:         strings.TrimPrefix(s.String(), s.Name+":"),
		description:  fmt.Sprintf("each node is online for %s rounds and then offline%s for %s, on average", s.Text("up"), verb, s.Text("down")),
	}, nil
}

// Offline returns the value of churn's option offline=, and a function that says whether a node is offline
// in a round. That is faster if it is told the answer for an earlier round; for none, give −1.
func Offline(s *Sequence) (whileOffline string, offline func(node int32, round, earlier int64, was bool) bool) {
	if s.churn == nil {
		return "", nil
	}
	return s.churn.whileOffline, s.churn.isOffline
}

func (c *churn) isOffline(node int32, round, earlier int64, was bool) bool {
	key := c.key.At(int64(node))
	if 0 <= earlier && earlier <= round {
		return c.offline.Since(key, round, earlier, was)
	}
	return c.offline.Bad(key, round)
}

// churnState remembers which nodes were offline in the last round asked for, so that the next is cheap.
type churnState struct {
	round   int64
	offline []bool
	edges   []graph.Edge
}

// onlineEdges returns the edges whose ends are both online in a round.
func (s *churnState) onlineEdges(c *churn, nodes int, round int64, edges []graph.Edge) []graph.Edge {
	if s.offline == nil {
		s.round = -1
	}
	s.offline = graph.Resize(s.offline, nodes)
	for i, was := range s.offline {
		s.offline[i] = c.isOffline(int32(i), round, s.round, was)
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
