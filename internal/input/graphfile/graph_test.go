package graphfile

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

// check compares a file with "[names] [[{from to}…]…]".
func check(t *testing.T, content string, f *File, err error, want string) []string {
	t.Helper()
	if err != nil {
		t.Errorf("%q: %v", content, err)
		return nil
	}
	if got := fmt.Sprint(f.Names, f.Rounds); got != want {
		t.Errorf("%q: got %s, want %s", content, got, want)
	}
	return f.Notes
}

func wantGraph(t *testing.T, content string, directed bool, want string) []string {
	t.Helper()
	f, err := ReadGraph(t.Context(), texttest.File(t, content), GraphOptions{Directed: directed})
	return check(t, content, f, err, want)
}

// formats are the path 2 – 10 – 1, with the nodes out of order.
var formats = []string{
	"2 10\n10 1\n",
	"<?xml version=\"1.0\" encoding=\"UTF-16\"?>\n<graphml>\n<graph edgedefault=\"undirected\">\n<node id=\"2\"><data><node id=\"x\"/></data></node>\n" +
		"<edge source=\"2\" target=\"10\"/>\n<node id=\"10\"/><node id=\"1\"/>\n<edge source=\"10\" target=\"1\"/>\n</graph>\n</graphml>\n",
	"Creator \"me [1]\"\ngraph\n[\nnode [ id 2 label \"]\" graphics [ id 5 ] ]\nnode [id 10]\nnode [ id 1 ]\nedge [ source 2 target 10 ]\nedge [ target 1 source 10 ]\n]\n",
	"/* { */ strict graph \"G\" {\nnode [label=<<b>}</b>>];\n2 -- \"10\":n -- 1 [label=\"# \\\" {\"]\n} // end\n",
}

const path3 = "[1 2 10] [[{0 2} {1 2}]]"

func TestEveryFormatGivesTheSameGraph(t *testing.T) {
	for _, clean := range formats {
		for _, content := range texttest.Resaved(t, clean) {
			texttest.Noted(t, wantGraph(t, content, false, path3), "")
		}
	}
}

func TestEdgeLists(t *testing.T) {
	for content, note := range map[string]string{
		"2 10\n10 2\n2 10\n1 1\n1 10":                             "",
		"2 10 {}\n10 1 {}":                                        "ignored",
		"2 10 {'weight': 4, 'a': 1}\n10 1 {'weight': 4}":          "ignored",
		"2 10 2.5\n10 1 1":                                        "ignored",
		"2 10 2,5\n10 1 1,5":                                      "ignored",
		"2 10\t2.5\n10 1\t1":                                      "ignored",
		"2,10\n10, 1":                                             "",
		"Source;Target\n2;10\n10;1":                               "",
		",target,source\n0,2,10\n1,10,1":                          "columns 3 and 2",
		"   source  target\n0       2      10\n1      10       1": "columns 2 and 3",
		"My net\nego alter\n2 10\n10 1":                           "above line 3",
		"% sym\n2.0e+00 1.0e+01\n1.0e+01 1.0e+00 # third":         "",
		"2 10\n010 1":                                             "same number",
	} {
		texttest.Noted(t, wantGraph(t, content, false, path3), note)
	}
	for content, want := range map[string]string{
		"b a\na c":                          "[b a c] [[{0 1} {1 2}]]",
		"from to\nb a\na c":                 "[b a c] [[{0 1} {1 2}]]",
		"u v\nv w":                          "[u v w] [[{0 1} {1 2}]]",
		"node1 node2\nnode2 node3":          "[node1 node2 node3] [[{0 1} {1 2}]]",
		"hub 2\n2 1":                        "[hub 2 1] [[{0 1} {1 2}]]",
		"graph b\nb c":                      "[graph b c] [[{0 1} {1 2}]]",
		"New York,Oslo\nOslo,Rome":          "[New York Oslo Rome] [[{0 1} {1 2}]]",
		"New York\tOslo\nOslo\tRome":        "[New York Oslo Rome] [[{0 1} {1 2}]]",
		"  My ring\n0 1 5\n1 2 3\n2 0 1":    "[0 1 2] [[{0 1} {0 2} {1 2}]]",
		"0 1\n5 5":                          "[0 1 5] [[{0 1}]]",
		"0 0":                               "[0] [[]]",
		"0 1 1\n1 2 1\n2 0 1":               "[0 1 2] [[{0 1} {0 2} {1 2}]]",
		"9007199254740993 9007199254740992": "[9007199254740992 9007199254740993] [[{0 1}]]",
		"graph { a -- {b c}; d }":           "[a b c d] [[{0 1} {0 2}]]",
		"graph[node[id 0 label \"7\"]node[id 1 label \"3\"]node[id 2 label \"5\"]edge[source 0 target 1]]": "[3 5 7] [[{0 2}]]",
	} {
		wantGraph(t, content, false, want)
	}
}

func TestSlipsInNames(t *testing.T) {
	texttest.Noted(t, wantGraph(t, "São Paulo,b\nc,Sa\u0303o\u00a0Paulo", false, "[São Paulo b c] [[{0 1} {0 2}]]"), "")
	texttest.Noted(t, wantGraph(t, "A b\nb a", false, "[A b a] [[{0 1} {1 2}]]"), "two nodes")
	f, err := ReadGraph(t.Context(), texttest.File(t, "Oslo b\nb oslo."), GraphOptions{Columns: "i=1,j=2"})
	check(t, "two spellings", f, err, "[Oslo b oslo.] [[{0 1} {1 2}]]")
	texttest.Noted(t, wantGraph(t, "2 1\n1 3O", false, "[2 1 3O] [[{0 1} {1 2}]]"), `"3O" (line 2)`)
	for content, want := range map[string]string{"0 1\n1 NaN": `line 2: "NaN"`, "7;1.000\n1.000;8": "thousands", "source,target": "empty", "Oslo b\nb oslo.": "one node", "i,j\nNA,NA\n0,1\n1,2": "line 2"} {
		_, err := ReadGraph(t.Context(), texttest.File(t, content), GraphOptions{})
		texttest.Refused(t, err, want)
	}
}

func TestDirection(t *testing.T) {
	const twoWay, oneWay, both = "[0 1] [[{0 1}]]", "[0 1] [[{1 0}]]", "[0 1] [[{0 1} {1 0}]]"
	graphML := `<graphml><graph edgedefault="%s"><node id="0"/><node id="1"/><edge source="1" target="0" %s/></graph></graphml>`
	gml := "graph [ node [ id 0 ] node [ id 1 ] edge [ source 1 target 0 ] directed %d ]"
	for _, content := range []string{"digraph { 1 -> 0 }", fmt.Sprintf(gml, 1), fmt.Sprintf(graphML, "directed", ""), fmt.Sprintf(graphML, "undirected", `directed="true"`)} {
		texttest.Noted(t, wantGraph(t, content, true, oneWay), "")
		texttest.Noted(t, wantGraph(t, content, false, twoWay), "--directed")
	}
	for _, content := range []string{"graph { 1 -- 0 }", fmt.Sprintf(gml, 0), fmt.Sprintf(graphML, "undirected", "")} {
		texttest.Noted(t, wantGraph(t, content, true, both), "both directions")
		texttest.Noted(t, wantGraph(t, content, false, twoWay), "")
	}
	texttest.Noted(t, wantGraph(t, "1 0", true, oneWay), "")
}

func TestGraphRefusals(t *testing.T) {
	deep := func(s string) string { return strings.Repeat(s, 1000) }
	for content, want := range map[string]string{
		"":                                       "empty",
		"0 1\n2\n":                               `line 2: "2" is not an edge`,
		"0,1\n,2\n1,2":                           "line 2: a node has no name",
		`{"nodes": [], "links": []}`:             "JSON",
		"*Vertices 2\n1 a\n2 b":                  "Pajek",
		`<?xml version="1.0"?><gexf/>`:           "not GraphML",
		"<graphml>\n<graph>\n<node id=":          "line 3: the GraphML is damaged or cut off",
		"<graphml><graph/><graph/></graphml>":    "more than one graph",
		"<graphml><graph><hyperedge/>":           "hyperedge",
		"<graphml>" + deep("<a>"):                "100 levels",
		"graph [\nnode [ id 0 ]":                 "line 1: a [ is never closed",
		"graph [ node [ id 0 ]\nnode [ id 0 ] ]": `line 2: node "0" is declared twice`,
		"graph [\nedge [ source 0 target 1 ] ]":  `line 2: an edge ends at "0"`,
		"graph [ edge [ source 0 ] ]":            "source and a target",
		"graph [" + deep("a ["):                  "100 levels",
		"graph {\na -- b\nc -- ;\n}":             "line 3: the DOT is damaged",
		"graph { a -> b }":                       "digraph",
		"graph { a } graph { b }":                "more than one graph",
		"graph {" + deep(`"}" {`):                "100 levels",
		"graph { a" + deep(deep("--a")) + "--a}": "1000000 edges",
	} {
		_, err := ReadGraph(t.Context(), texttest.File(t, content), GraphOptions{})
		texttest.Refused(t, err, "mes données", want)
	}
}

func TestLimitsOnNodesAndEdges(t *testing.T) {
	b := newBuilder(t.Context(), &text.File{Name: "f"}, GraphOptions{})
	b.names = make([]string, MaxNodes-1)
	texttest.Refused(t, b.link("last", "one more", 7), "line 7", "1000000 nodes")

	var crowd strings.Builder
	for i := range 8000 {
		fmt.Fprint(&crowd, " ", i)
	}
	_, err := ReadGraph(t.Context(), texttest.File(t, fmt.Sprintf("graph { {%s} -- {%[1]s} }", &crowd)), GraphOptions{})
	texttest.Refused(t, err, "50000000 edges")
}

func TestGeantInBothFormats(t *testing.T) {
	var files []*File
	for _, name := range []string{"Geant2012.graphml", "Geant2012.gml"} {
		f, err := ReadGraph(t.Context(), outside.Data(t, name), GraphOptions{})
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, f)
		if len(f.Names) != 40 || len(f.Rounds[0]) != 61 {
			t.Errorf("%s has %d nodes and %d edges", name, len(f.Names), len(f.Rounds[0]))
		}
	}
	if !slices.Equal(files[0].Names, files[1].Names) || !reflect.DeepEqual(files[0].Rounds, files[1].Rounds) {
		t.Errorf("the files differ: %v and %v", files[0], files[1])
	}
}

// fuzzRead checks that any text is refused in one line, or read to edges in canonical form.
func fuzzRead(t *testing.T, content string, directed bool, read func(*text.File) (*File, error)) {
	var f *File
	source, err := text.Decode(t.Context(), "f", []byte(content), 1<<16)
	if err == nil {
		f, err = read(source)
	}
	if err != nil {
		texttest.Refused(t, err)
		return
	}
	if n := len(f.Names); n == 0 || len(f.Rounds) == 0 || len(slices.Compact(slices.Sorted(slices.Values(f.Names)))) != n {
		t.Fatalf("got %v", f)
	}
	if slices.ContainsFunc(f.Values, func(v Value) bool { return int(max(v.From, v.To)) >= len(f.Names) || math.IsNaN(v.Value) }) {
		t.Fatalf("got %v", f)
	}
	for _, edges := range f.Rounds {
		for k, e := range edges {
			if e.From == e.To || !directed && e.From > e.To || int(max(e.From, e.To)) >= len(f.Names) || slices.Contains(edges[:k], e) {
				t.Fatalf("got %v", f)
			}
		}
	}
}

func fuzzGraph(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, content string, directed bool) {
		fuzzRead(t, content, directed, func(f *text.File) (*File, error) { return parseGraph(t.Context(), f, GraphOptions{Directed: directed}) })
	})
}

func FuzzEdgeList(f *testing.F) {
	fuzzGraph(f, formats[0], "title\n,source,target\n0,\"a b\",c\n", "0 5 0\n5 0 2\n0 2 0", "% c\n0 1 {'a': 1}")
}
func FuzzGraphML(f *testing.F) { fuzzGraph(f, formats[1]) }
func FuzzGML(f *testing.F)     { fuzzGraph(f, formats[2]) }
func FuzzDOT(f *testing.F)     { fuzzGraph(f, formats[3], "digraph { a -> subgraph s { b c } -> d }") }

func FuzzColumnsAndValues(f *testing.F) {
	for k, seed := range append([]string{"3 2\n0 1\n1 2", ",a,b\na,0,1\nb,1,0", "% bip\n1 1 5\n2 1 0", "%%MatrixMarket symmetric\n2 2 1\n2 1 3", "(0, 1) (1, 1) {}", "1 a\n2 b\n#\n1 2"}, valued...) {
		f.Add(seed, "", uint8(k))
		f.Add(seed, "i=2,j=1,w=3", uint8(k+1))
	}
	f.Fuzz(func(t *testing.T, content, columns string, mode uint8) {
		o := GraphOptions{Columns: columns, Directed: mode&4 != 0, Wanted: Quantity(mode % 3)}
		fuzzRead(t, content, o.Directed, func(f *text.File) (*File, error) { return parseGraph(t.Context(), f, o) })
	})
}
