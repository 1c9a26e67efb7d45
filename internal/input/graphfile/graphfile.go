// Package graphfile reads networks from files: one graph as an edge list, a matrix, GraphML,
// GML or DOT, or a sequence of graphs as timed contacts.
package graphfile

import (
	"context"
	"regexp"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// The limits on a graph or contacts file.
const (
	MaxNodes   = 1_000_000
	MaxEdges   = text.MaxLines // or contacts, as written
	MaxNesting = 100
	MaxBytes   = 1 << 30 // of text, after decompression
)

// An Edge joins two nodes, given as indices into Names. From < To unless links are one-way.
type Edge struct{ From, To int32 }

// A File is a sequence of graphs on the same nodes.
type File struct {
	Names  []string // by number where all are numbers, else by first appearance
	Labels []string // second names, where GML, GraphML or DOT gives each node a label of its own
	Rounds [][]Edge // each sorted, without repeats or self-loops; a graph file has one
	Notes  []string // choices made in reading, for the user to see

	Reading string // the format and the columns, as in "an edge list, columns i=1,j=2"
	Hint    string // what to do about a network in this format that is in parts
	Unnamed bool   // Names are only the places of a matrix's rows, from 0

	// Values are the quantity asked for, self-loops included. By OneWay and TwoWay the file says
	// that each holds for the direction written, or for both.
	Values         []Value
	OneWay, TwoWay bool
}

// GraphOptions are the settings that decide how a graph is read.
type GraphOptions struct {
	Columns  string // such as i=2,j=3; empty to go by the file
	Directed bool
	Wanted   Quantity
}

// ReadGraph reads one graph, and tells its format by its content.
func ReadGraph(ctx context.Context, path string, o GraphOptions) (*File, error) {
	f, err := text.Read(ctx, path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return text.Await(ctx, func() (*File, error) { return parseGraph(ctx, f, o) })
}

func parseGraph(ctx context.Context, f *text.File, o GraphOptions) (*File, error) {
	if f.Array != nil && f.Array.Labelled {
		return nil, f.Errorf(0, "a NumPy archive of X and y is data, not a network: give it to --data")
	}
	b := newBuilder(ctx, f, o)
	name, read, err := format(f)
	if name != "" && o.Columns != "" {
		err = f.Errorf(0, "this is %s, which has no columns: drop --graph-columns", name)
	}
	b.result.Reading = name
	if name != "" && o.Wanted == Delays {
		b.title = (&table.Table{File: f}).Title()
	}
	if err == nil {
		err = read(b)
	}
	if err == nil {
		err = b.checkAttributes()
	}
	if err != nil {
		return nil, err
	}
	if len(b.names) == 0 {
		return nil, f.Empty("nodes")
	}
	return b.finish([][]Edge{b.edges}), nil
}

// format returns a reader, and its format's name unless that is rows and columns.
func format(f *text.File) (string, func(*builder) error, error) {
	var start strings.Builder
	for _, line := range f.Lines() {
		start.WriteString(line[:min(len(line), 1<<16)] + "\n")
		if start.Len() > 1<<16 {
			break
		}
	}
	head := start.String()
	matches := func(pattern string) bool { return regexp.MustCompile(pattern).MatchString(head) }
	switch {
	case matches(`^<(\?xml|!|(\w+:)?graphml|gexf|graph\b)`):
		return "GraphML", readGraphML, nil
	case strings.HasPrefix(head, ">>") && matches(`^>>\w+6<<`):
		return "", nil, f.Errorf(0, "this looks like graph6 or sparse6: save the graph as an edge list, GraphML, GML or DOT")
	case !strings.Contains(strings.ToLower(head), "graph") && !strings.ContainsAny(head[:min(len(head), 1)], "{[*"):
		// Most files are edge lists, and need no more patterns compiled.
	case matches(`(?is)^(\s|//[^\n]*\n|/\*.*?\*/)*(strict\s+)?(di)?graph(\s+[^\s{"]+|\s*"(\\.|[^"\\])*")?(\s|//[^\n]*\n|/\*.*?\*/)*\{`):
		return "DOT", readDOT, nil
	case matches(`(?i)^(\w+\s+("[^"]*"|[-+.\w]+)\s+)*graph\s*\[`):
		return "GML", readGML, nil
	case matches(`^[{\[]\s*["{\[]`):
		return "", nil, f.Errorf(0, "this looks like JSON or a printed array: save the graph as an edge list, GraphML, GML or DOT")
	case matches(`(?i)^\*(vertices|network)`):
		return "", nil, f.Errorf(0, "this looks like a Pajek file: save the graph as an edge list, GraphML, GML or DOT")
	}
	return "", readListing, nil
}
