package topology

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// A Topology is a kind of graph of your own.
type Topology struct {
	// Name is what --graph calls it, one lower-case word. Doc is its line in "sim list".
	Name, Doc string
	// Options are the numbers that its SPEC takes, with their defaults.
	Options map[string]float64
	// Random says that Edges uses Draw.Rand. The graph is then redrawn as --dynamics says.
	Random bool
	// Changing says that Edges uses Draw.Round. It is then called for every round, and
	// --dynamics is refused.
	Changing bool
	// Edges calls link for each edge, with nodes counted from 0. Repeats and self-loops are
	// ignored. It must depend on d alone: rounds are asked for in any order, more than once,
	// and from several goroutines at a time. A panic or a node out of range ends the run with
	// an error.
	Edges func(d Draw, link func(from, to int))
}

// A Draw is a request for one graph of a Topology.
type Draw struct {
	Nodes int
	// Round counts from 0. It is always 0 unless the Topology is Changing.
	Round int64
	// Directed says that link(from, to) lets from send to to, and not the reverse.
	Directed bool
	// Rand follows from the run's seed. Unless the Topology is Random, it gives the same
	// numbers in every Draw.
	Rand *rand.Rand
	// Options holds every option, with its default where the SPEC gave no value.
	Options map[string]float64
}

// Register is network.Register.
func Register(t Topology) {
	if t.Edges == nil {
		panic(fmt.Sprintf("network: topology %q has no Edges", t.Name))
	}
	t.Options = maps.Clone(t.Options)
	kind := spec.Kind{Name: t.Name, Doc: t.Doc}
	for _, name := range slices.Sorted(maps.Keys(t.Options)) {
		kind.Options = append(kind.Options, spec.Option{Name: name, Min: math.Inf(-1), Default: spec.Format(t.Options[name])})
	}
	graphs.Register(kind, t.shape)
}

func (t Topology) shape(s *spec.Spec, g graphParams) (*shape, error) {
	options := map[string]float64{}
	for name := range t.Options {
		options[name] = s.Float(name)
	}
	own := &shape{
		description: "the graph " + s.String(), random: t.Random, changing: t.Changing,
		draw: func(ws *workspace, round int64) error {
			d := Draw{Nodes: g.nodes, Directed: g.directed, Rand: ws.rand, Options: maps.Clone(options)}
			if t.Changing {
				d.Round = round
			}
			return t.draw(ws, d)
		},
	}
	first, err := own.drawInto(newWorkspace(), g.key(), 0)
	own.meanEdges = float64(len(first))
	return own, err
}

func (t Topology) draw(ws *workspace, d Draw) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("graph %s failed in round %d: %v", t.Name, d.Round, cause)
		}
	}()
	t.Edges(d, func(from, to int) {
		switch {
		case min(from, to) < 0 || max(from, to) >= d.Nodes:
			panic(fmt.Sprintf("it links %d to %d, but the nodes are 0 to %d", from, to, d.Nodes-1))
		case len(ws.edges) == maxEdges:
			panic(fmt.Sprintf("it has more than %d edges", maxEdges))
		}
		ws.addEdge(from, to)
	})
	ws.edges = graph.Simplify(ws.edges, d.Directed)
	return nil
}
