// Package graphfile reads networks from files: one graph as an edge list, GraphML, GML or
// DOT, or a sequence of graphs as timed contacts.
package graphfile

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// The limits on a graph or contacts file.
const (
	MaxNodes   = 1_000_000
	MaxEdges   = 50_000_000 // or contacts, as written
	MaxNesting = 100
	MaxBytes   = 1 << 30 // of text, after decompression
)

// An Edge joins two nodes, given as indices into Names. From < To unless links are one-way.
type Edge struct{ From, To int32 }

// A File is a sequence of graphs on the same nodes.
type File struct {
	Names  []string // by number where all are numbers, else by first appearance
	Rounds [][]Edge // each sorted, without repeats or self-loops; a graph file has one
	Notes  []string // choices made in reading, for the user to see
}

// ReadGraph reads one graph, and tells its format by its content.
func ReadGraph(ctx context.Context, path string, directed bool) (*File, error) {
	f, err := text.Read(ctx, path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return text.Await(ctx, func() (*File, error) { return parseGraph(ctx, f, directed) })
}

func parseGraph(ctx context.Context, f *text.File, directed bool) (*File, error) {
	b := newBuilder(ctx, f, directed)
	read, err := format(f)
	if err == nil {
		err = read(b)
	}
	if err != nil {
		return nil, err
	}
	if len(b.names) == 0 {
		return nil, f.Empty("nodes")
	}
	if b.oneWay && !directed {
		f.Notef("the graph is directed, but its links were made two-way; --directed keeps them one-way")
	}
	if b.twoWay && directed {
		f.Notef("each undirected edge was read as a link in both directions")
	}
	return b.finish([][]Edge{b.edges}), nil
}

func format(f *text.File) (func(*builder) error, error) {
	var start strings.Builder
	for _, line := range f.Lines() {
		if start.WriteString(line[:min(len(line), 1<<16)] + "\n"); start.Len() > 1<<16 {
			break
		}
	}
	head := start.String()
	matches := func(pattern string) bool { return regexp.MustCompile(pattern).MatchString(head) }
	switch {
	case matches(`^<(\?xml|!|(\w+:)?graphml|gexf|graph\b)`):
		return readGraphML, nil
	case !strings.Contains(strings.ToLower(head), "graph") && !strings.ContainsAny(head[:min(len(head), 1)], "{[*"):
		// Most files are edge lists, and need no more patterns compiled.
	case matches(`(?is)^(\s|//[^\n]*\n|/\*.*?\*/)*(strict\s+)?(di)?graph(\s+[^\s{"]+|\s*"(\\.|[^"\\])*")?(\s|//[^\n]*\n|/\*.*?\*/)*\{`):
		return readDOT, nil
	case matches(`(?i)^(\w+\s+("[^"]*"|[-+.\w]+)\s+)*graph\s*\[`):
		return readGML, nil
	case matches(`^[{\[]\s*["{\[]`):
		return nil, f.Errorf(0, "this looks like JSON: save the graph as an edge list, GraphML, GML or DOT")
	case matches(`(?i)^\*(vertices|network)`):
		return nil, f.Errorf(0, "this looks like a Pajek file: save the graph as an edge list, GraphML, GML or DOT")
	}
	return readEdgeList, nil
}

// A builder numbers nodes by first appearance, and gathers the edges between them.
type builder struct {
	ctx      context.Context
	file     *text.File
	directed bool
	ids      map[string]int32
	names    []string
	lines    []int // where each node first appears
	edges    []Edge
	// Which kinds of edge the file declared.
	oneWay, twoWay bool
	// Whether 1, 01 and 1.0 are one node, as they are where nodes are not declared.
	byValue bool
}

func newBuilder(ctx context.Context, f *text.File, directed bool) *builder {
	return &builder{ctx: ctx, file: f, directed: directed, ids: map[string]int32{}}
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
	if len(b.edges) >= MaxEdges {
		return b.tooManyEdges(line)
	}
	if b.edges = append(b.edges, Edge{i, j}); len(b.edges)%4096 == 0 {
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
	names, place := b.order()
	for r, edges := range rounds {
		kept := edges[:0]
		for _, e := range edges {
			e = Edge{place[e.From], place[e.To]}
			if !b.directed && e.From > e.To {
				e = Edge{e.To, e.From}
			}
			if e.From != e.To {
				kept = append(kept, e)
			}
		}
		slices.SortFunc(kept, func(a, b Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
		rounds[r] = slices.Clip(slices.Compact(kept))
	}
	return &File{Names: names, Rounds: rounds, Notes: b.file.Notes}
}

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
