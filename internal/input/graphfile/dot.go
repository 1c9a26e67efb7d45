package graphfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/gossiplab/gossiplab/internal/input/table"
	"github.com/gossiplab/gossiplab/internal/input/text"
)

// The DOT parser holds the whole syntax tree, and recurses along a chain of edges.
const (
	maxDOTBytes = 32 << 20
	maxDOTEdges = 1_000_000 // as written, with -- or ->
)

func readDOT(b *builder) error {
	source, err := screenDOT(b)
	if err != nil {
		return err
	}
	tree, err := dot.ParseString(source)
	if err != nil {
		return dotError(b.file, err)
	}
	if len(tree.Graphs) > 1 {
		return b.secondGraph(0)
	}
	graph := tree.Graphs[0]
	b.result.Hint = "link the parts, or keep only one; a stray name on a line of its own, as pydot writes, is a node"
	_, err = dotWalker{builder: b, digraph: graph.Directed}.statements(graph.Stmts)
	return err
}

// screenDOT checks the limits before the parser can run into them. It returns the text with
// comments blanked, since the parser misses some, such as one that ends the file.
func screenDOT(b *builder) (string, error) {
	s := b.file.Content
	if len(s) > maxDOTBytes {
		return "", b.file.Errorf(0, "a DOT file may have %s at most: save the graph as an edge list", text.Size(maxDOTBytes))
	}
	clean := []byte(s)
	blank := func(from int, closer string) (last int) {
		end := len(s)
		if n := strings.Index(s[from+1:], closer); n >= 0 {
			end = from + 1 + n + len(closer)
		}
		for i := from; i < end; i++ {
			if clean[i] != '\n' {
				clean[i] = ' '
			}
		}
		return end - 1
	}
	var braces, angles, edges int
	quoted := false
	for i := 0; i < len(s); i++ {
		switch c, pair := s[i], s[i:min(i+2, len(s))]; {
		case quoted && c == '\\':
			i++
		case quoted || c == '"' && angles == 0:
			quoted = quoted != (c == '"')
		case c == '<':
			angles++
		case angles > 0:
			if c == '>' {
				angles--
			}
		case c == '#' || pair == "//":
			i = blank(i, "\n")
		case pair == "/*":
			clean[i] = ' '
			i = blank(i+1, "*/")
		case pair == "--" || pair == "->":
			i, edges = i+1, edges+1
			if edges > maxDOTEdges {
				return "", b.file.Errorf(b.file.LineAt(i), "a DOT file may have %d edges at most: save the graph as an edge list", maxDOTEdges)
			}
		case c == '{':
			braces++
			if braces > MaxNesting {
				return "", b.tooDeep(b.file.LineAt(i))
			}
		case c == '}':
			braces--
		}
	}
	return string(clean), nil
}

// dotError finds the line in the parser's message, since its error type is not exported.
func dotError(f *text.File, err error) error {
	message := err.Error()
	if strings.Contains(message, "contains directed edge") {
		return f.Errorf(0, "an undirected graph has a -> edge: write -- for it, or begin the file with digraph")
	}
	line := 0
	if found := regexp.MustCompile(`line=(\d+)|^(\d+):\d+`).FindStringSubmatch(message); found != nil {
		line, _ = strconv.Atoi(found[1] + found[2])
	}
	return f.Errorf(line, "the DOT is damaged or cut off here: check braces, and put quotes around names with spaces or punctuation")
}

type dotWalker struct {
	*builder
	digraph  bool
	defaults attributes // of the edges that follow
}

// statements returns the nodes that the statements name, which an edge to their subgraph reaches.
func (w dotWalker) statements(statements []ast.Stmt) ([]string, error) {
	var members table.Distinct
	visit := func(v ast.Vertex) ([]string, error) {
		names, err := w.vertex(v)
		for _, name := range names {
			members.ID(name, 0)
		}
		return names, err
	}
	for _, statement := range statements {
		var err error
		switch s := statement.(type) {
		case *ast.NodeStmt:
			var names []string
			names, err = visit(s.Node)
			own := withAttributes(attributes{}, s.Attrs)
			if k := slices.Index(own.names, "label"); k >= 0 {
				w.labels[names[0]] = own.values[k]
			}
		case *ast.Attr:
			w.describe(s.Key, strings.Trim(s.Val, `"`))
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				w.defaults = withAttributes(w.defaults, s.Attrs)
			} else if s.Kind == ast.GraphKind {
				for _, a := range s.Attrs {
					w.describe(a.Key, strings.Trim(a.Val, `"`))
				}
			}
		case *ast.Subgraph:
			_, err = visit(s)
		case *ast.EdgeStmt:
			var tails, heads []string
			tails, err = visit(s.From)
			for e := s.To; e != nil && err == nil; e, tails = e.To, heads {
				if heads, err = visit(e.Vertex); err == nil {
					err = w.joinAll(tails, heads, w.digraph && e.Directed, withAttributes(w.defaults, s.Attrs))
				}
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return members.Cells, nil
}

func (w dotWalker) vertex(v ast.Vertex) ([]string, error) {
	if subgraph, ok := v.(*ast.Subgraph); ok {
		return w.statements(subgraph.Stmts)
	}
	name := v.(*ast.Node).ID
	if len(name) >= 2 && name[0] == '"' {
		name = strings.ReplaceAll(strings.ReplaceAll(name[1:len(name)-1], "\\\n", ""), `\"`, `"`)
	}
	_, err := w.node(name, 0)
	return []string{name}, err
}

func withAttributes(defaults attributes, own []*ast.Attr) attributes {
	all := defaults.clone()
	for _, a := range own {
		all.set(strings.Trim(a.Key, `"`), strings.Trim(a.Val, `"`))
	}
	return all
}

func (w dotWalker) joinAll(tails, heads []string, oneWay bool, a attributes) error {
	if len(w.edges)+len(tails)*len(heads) > MaxEdges {
		return w.tooManyEdges(0)
	}
	for _, tail := range tails {
		for _, head := range heads {
			if err := w.declaredLink(tail, head, oneWay, 0); err != nil {
				return err
			}
			if err := w.weighBy(tail, head, a, 0); err != nil {
				return err
			}
		}
	}
	return nil
}
