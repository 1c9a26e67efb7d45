package graphfile

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A builder numbers nodes by first appearance, and gathers the edges between them.
type builder struct {
	ctx      context.Context
	file     *text.File
	directed bool
	columns  string // as the flag gives them
	wanted   Quantity
	result   File
	ids      map[string]int32
	names    []string
	lines    []int // where each node first appears
	edges    []Edge
	// Which kinds of edge the file declared.
	oneWay, twoWay bool
	// Whether 1, 01 and 1.0 are one node, as they are where nodes are not declared.
	byValue bool
	labels  map[string]string // by the nodes' names

	// These say how the wanted quantity is written.
	title      []string
	unit       table.Unit
	mark       byte           // for decimals
	ranks      map[string]int // of the headings met so far
	attribute  string         // the one that holds it
	passedOver []string       // the attributes of an edge that lacks it
}

func newBuilder(ctx context.Context, f *text.File, o GraphOptions) *builder {
	return &builder{
		ctx: ctx, file: f, directed: o.Directed, columns: strings.TrimSpace(o.Columns), wanted: o.Wanted,
		ids: map[string]int32{}, labels: map[string]string{}, ranks: map[string]int{}, mark: '.',
	}
}

func (b *builder) node(name string, line int) (int32, error) {
	id, ok := b.ids[name]
	switch {
	case ok:
		return id, nil
	case name == "":
		return 0, b.file.Errorf(line, "a node has no name: give it one, or remove it")
	case len(b.names) == MaxNodes:
		return 0, b.file.Errorf(line, "there are more than %d nodes, which is the limit", MaxNodes)
	}
	id, name = int32(len(b.names)), strings.Clone(name)
	b.ids[name], b.names, b.lines = id, append(b.names, name), append(b.lines, line)
	return id, nil
}

// declare adds nodes that may have no edge.
func (b *builder) declare(line int, names ...string) error {
	for _, name := range names {
		if _, err := b.node(name, line); err != nil {
			return err
		}
	}
	return nil
}

// link adds an edge whose direction the file leaves to --directed.
func (b *builder) link(from, to string, line int) error {
	i, err := b.node(from, line)
	if err != nil {
		return err
	}
	j, err := b.node(to, line)
	if err != nil {
		return err
	}
	return b.add(Edge{i, j}, line)
}

func (b *builder) add(e Edge, line int) error {
	if len(b.edges) >= MaxEdges {
		return b.tooManyEdges(line)
	}
	if b.edges = append(b.edges, e); len(b.edges)%4096 == 0 {
		return b.ctx.Err()
	}
	return nil
}

func (b *builder) tooManyEdges(line int) error {
	return b.file.Errorf(line, "there are more than %d edges, which is the limit", MaxEdges)
}

// declaredLink adds an edge that the file says is one-way or two-way.
func (b *builder) declaredLink(from, to string, oneWay bool, line int) error {
	b.oneWay, b.twoWay = b.oneWay || oneWay, b.twoWay || !oneWay
	if err := b.link(from, to, line); err != nil || oneWay || !b.directed {
		return err
	}
	return b.link(to, from, line)
}

// finish puts the nodes in their final order, and each round's edges in canonical form.
func (b *builder) finish(rounds [][]Edge) *File {
	if b.oneWay && !b.directed && b.wanted == NoValues {
		b.file.Notef("the graph is directed, but its links were made two-way; --directed keeps them one-way")
	}
	if b.twoWay && b.directed && b.wanted == NoValues {
		b.file.Notef("each undirected edge was read as a link in both directions")
	}
	names, place := b.order()
	for r, edges := range rounds {
		kept := edges[:0]
		for _, e := range edges {
			if e = b.canonical(e, place); e.From != e.To {
				kept = append(kept, e)
			}
		}
		slices.SortFunc(kept, compareEdges)
		rounds[r] = slices.Clip(slices.Compact(kept))
	}
	f := b.result
	for k, v := range f.Values {
		f.Values[k].Edge = Edge{place[v.From], place[v.To]}
	}
	f.Names, f.Rounds, f.Notes = names, rounds, b.file.Notes
	f.OneWay, f.TwoWay = f.OneWay || b.oneWay, b.twoWay && !b.oneWay
	f.Labels = b.labelsOf(names)
	return &f
}

func (b *builder) canonical(e Edge, place []int32) Edge {
	if e = (Edge{place[e.From], place[e.To]}); !b.directed && e.From > e.To {
		return Edge{e.To, e.From}
	}
	return e
}

func compareEdges(a, b Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }

// A roster checks, for formats that declare their nodes, that each is declared just once.
type roster struct {
	*builder
	declared map[string]bool
}

func newRoster(b *builder) roster { return roster{b, map[string]bool{}} }

func (r roster) declare(name string, line int) error {
	if r.declared[name] {
		return r.file.Errorf(line, "node %s is declared twice: give each node its own id", text.Quote(name))
	}
	r.declared[name] = true
	_, err := r.node(name, line)
	return err
}

func (r roster) join(from, to string, oneWay bool, line int) error {
	if from == "" || to == "" {
		return r.file.Errorf(line, "an edge needs both a source and a target")
	}
	return r.declaredLink(from, to, oneWay, line)
}

func (r roster) check() error {
	for id, name := range r.names {
		if !r.declared[name] {
			return r.file.Errorf(r.lines[id], "an edge ends at %s, which is no node's id: declare the node, or remove the edge", text.Quote(name))
		}
	}
	return nil
}

func (b *builder) tooDeep(line int) error {
	return b.file.Errorf(line, "the nesting is deeper than the limit of %d levels", MaxNesting)
}

func (b *builder) secondGraph(line int) error {
	return b.file.Errorf(line, "the file holds more than one graph: keep one, or give a sequence with --contacts")
}
