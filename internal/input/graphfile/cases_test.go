package graphfile

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

// readCase reads a file of testdata as the flags would.
func readCase(t *testing.T, flag, name, more string) (*File, error) {
	words := strings.Fields(more)
	after := func(flag string) string {
		if k := slices.Index(words, flag); k >= 0 {
			return words[k+1]
		}
		return ""
	}
	if flag == "--contacts" {
		return ReadContacts(t.Context(), "testdata/"+name, ContactOptions{Slot: after("--slot"), Columns: after("--contact-columns")})
	}
	return ReadGraph(t.Context(), "testdata/"+name, GraphOptions{Directed: slices.Contains(words, "--directed")})
}

func TestFilesOfOtherTools(t *testing.T) {
	refusals := map[string]string{
		"adjacency-list.txt": "adjacency list", "networkx-adjlist.adjlist": "adjacency list", "metis.graph": "METIS",
		"trivial-graph-format.tgf": "Trivial Graph Format", "python-list-of-edges.txt": "is not an edge",
		"networkx-names-with-spaces.edgelist": "blanks in them", "failed-download-404.txt": "fetch it again",
		"contacts-i-j-plus-t.txt": "--contact-columns i=1,j=2,t=4",
	}
	// These have a node with no link, for which the network is refused by name.
	strays := map[string]string{"yed-group-node.graphml": "g0", "pydot-newline-node.dot": `\n`}
	table, err := os.ReadFile("testdata/cases.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		c := strings.Split(line, "\t")
		name, flag, must := c[0], c[1], c[5]
		t.Run(name, func(t *testing.T) {
			got, err := readCase(t, flag, name, c[2])
			if refusals[name] != "" && strings.Contains(must, "refuse") {
				texttest.Refused(t, err, name, refusals[name])
				return
			}
			twin, twinErr := readCase(t, flag, c[3], c[4])
			switch {
			case err != nil || twinErr != nil:
				t.Fatal(err, twinErr)
			case strays[name] != "" && strings.Contains(must, "refuse"):
				stray := int32(slices.Index(got.Names, strays[name]))
				if stray < 0 || slices.ContainsFunc(got.Rounds[0], func(e Edge) bool { return e.From == stray || e.To == stray }) {
					t.Errorf("got %v", got)
				}
			case must == "read or note":
				texttest.Noted(t, got.Notes, "pandas")
			case len(got.Names) != len(twin.Names) || !reflect.DeepEqual(got.Rounds, twin.Rounds):
				t.Errorf("got %v, and the twin is %v", got, twin)
			}
		})
	}
}

func TestMatricesAndListsThatLookAlike(t *testing.T) {
	const path, triangle = "[0 1 2] [[{0 1} {1 2}]]", "[0 1 2] [[{0 1} {0 2} {1 2}]]"
	for content, want := range map[string]string{
		"0 1 0\n1 0 1\n0 1 0":                          path,
		"0 5 0\n5 0 2\n0 2 0":                          path,
		"0,5;0,5;0\n0,5;0;0,5\n0;0,5;0,5":              path,
		"3\nFalse True False\nTrue False True\n- 1 NA": path,
		"0 1 2\n1 2 0.5\n2 0 3":                        triangle,
		"0 1 1\n0 2 0\n1 2 1":                          path,
		"u,v,weight\n0,1,1\n1,2,1\n2,3,0\n":            "[0 1 2 3] [[{0 1} {1 2}]]",
		"0 1 0\n1 2 1\n2 3 2\n3 0 1":                   "[0 1 2 3] [[{0 1} {0 3} {1 2} {2 3}]]",
		",b,a,c\na,1,0,0\nb,0,1,1\nc,1,0,0":            "[b a c] [[{0 1} {0 2}]]",
		",0,1\n0,0,1\n1,1,2":                           path,
		"My net,,,\n,x,y,z\nx,0,1,0\ny,1,0,1\nz,0,1,0": "[x y z] [[{0 1} {1 2}]]",
		"h a kin\nh b kin\nh c foe":                    "[h a b c] [[{0 1} {0 2} {0 3}]]",
		"3 2\n0 1\n1 2":                                path,
		"4 2 \n0 1\n1 3":                               "[0 1 2 3] [[{0 1} {1 3}]]",
		"0 1\n1 2\n2 -1\n0 -1":                         path,
		"-1 0\n-2 -1\n0 1\n1 2\n2 3":                   "[-2 -1 0 1 2 3] [[{0 1} {1 2} {2 3} {3 4} {4 5}]]",
	} {
		wantGraph(t, content, false, want)
	}
	wantGraph(t, "0 1 0\n0 0 1\n1 0 0", true, "[0 1 2] [[{0 1} {1 2} {2 0}]]")
	texttest.Noted(t, wantGraph(t, "0 1 0\n0 0 1\n1 0 0", false, triangle), "--directed")
	for content, want := range map[string]string{
		"0 1 5\n2 0 3\n1 2 0":                                  "a matrix or a list",
		"0 1 0 1\n1 0 1 0\n0 1 0 1":                            "not square",
		"0 0 1 1 2 4\n1 2 2 3 3 0":                             "not square",
		"3 2\n2 1\n1 0":                                        "could count",
		"5\n0 1\n1 2":                                          "counts neither",
		"e 1 2\ne 2 3\ne 3 4\ne 1 4":                           "--graph-columns i=2,j=3",
		"0 0 1\n1 0 2\n2 1 2\n3 2 3":                           "number the rows",
		"20 1 2\n20 2 3\n40 3 1\n60 1 2":                       "--contacts",
		"0: 1 2\n1: 0\n2: 0":                                   "adjacency list",
		"0 1 4\n1 0 2\n2 1 3\n3 2 4\n4 3 0":                    "adjacency list",
		"0 2\n1 {}\n2 {}\n1 0\n2 0":                            "adjacency list",
		"1 1 0 0\n1 0 1 0\n0 0 1 1\n0 1 0 1":                   "incidence",
		">>graph6<<E|fG a":                                     "graph6",
		",0,1,2,3\n0,0,1,1,0\n1,1,0,x,1\n2,1,1,0,0\n3,0,1,0,0": `line 3: "x" in column 4`,
		",a,b,c,d\na,0,1,1,0\nb,1,0,1,1\nc,1,1,0,0":            "not square",
		"[0, 1\n1, 2]":                                         "is not an edge",
		"%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3": "cut off",
		"%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n0":         "coordinate",
	} {
		_, err := ReadGraph(t.Context(), texttest.File(t, content), GraphOptions{})
		texttest.Refused(t, err, want)
	}
}

func TestColumnsByNumberOrHeading(t *testing.T) {
	path := texttest.File(t, "kind,Ego,Alter,on\nx,2,10,1\ny,10,1,1\nz,1,2,0\n")
	for _, columns := range []string{"i=2,j=3,w=4", "j=alter, i=Ego, w=on"} {
		f, err := ReadGraph(t.Context(), path, GraphOptions{Columns: columns})
		check(t, columns, f, err, path3)
		if err == nil && f.Reading != "an edge list, columns i=2,j=3,w=4" {
			t.Errorf("read as %s", f.Reading)
		}
	}
	for columns, want := range map[string]string{"i=2": "takes i=, j=", "i=2,j=2": "twice", "i=2,j=9": "from 1 to 4", "i=2,j=other": `"Alter"`, "ij": "takes"} {
		_, err := ReadGraph(t.Context(), path, GraphOptions{Columns: columns})
		texttest.Refused(t, err, "--graph-columns", want)
	}
	_, err := ReadGraph(t.Context(), texttest.File(t, formats[3]), GraphOptions{Columns: "i=1,j=2"})
	texttest.Refused(t, err, "DOT, which has no columns")
}

func TestContactsThatLast(t *testing.T) {
	const a, b, both = "[{0 1}]", "[{1 2}]", "[{0 1} {1 2}]"
	for _, c := range []struct {
		content, slot string
		want          []string
	}{
		{"i,j,start,end\n1,2,0,25\n2,3,20,30\n2,3,95,95", "10", []string{a, a, both, b, b}},
		{"i,j,start,end\n1,2,0,25\n2,3,20,30\n2,3,95,95", "", []string{a, both, both, b, b}},
		{"t_begin t_end a b\n2024-01-30 2024-02-01 1 2\n2024-02-01 2024-02-01 2 3", "1d", []string{a, a, both}},
		{"0 CONN 1 2 up\n20 CONN 2 1 down\n45 CONN 2 3 up\n51 CONN 2 3 down", "10", []string{a, a, b, b}},
		{"0 1 2 up\n5 2 3 up\n7 1 2 down\n9 1 2 up", "", []string{a, both, b, both}},
		{"0 1 2 up\n5 1 2 up\n5 1 2 down\n6 2 3 up\n6 2 3 down\n7 2 3 up", "", []string{a, a, a, both}},
		{"% sym dynamic\n1 2 +1 0\n2 3 +1 5\n1 2 -1 7", "", []string{a, both, b}},
		{"day,hour,i,j\n1,23,1,2\n2,24,2,3\n2,25,1,2", "", []string{a, b, a}},
	} {
		wantContacts(t, c.content, ContactOptions{Slot: c.slot}, fmt.Sprint("[1 2 3] ", c.want))
	}
	for _, c := range [][3]string{
		{"i,j,start,end\n1,2,20,5", "", "not a duration"},
		{"1 2 200 260\n1 3 20 80\n2 3 40 100", "", "i=1,j=2,t=3,end=4"},
		{"day,hour,i,j\n1,9,1,2\n1,10,2,3\n2,9,1,3", "", "none of them orders"},
		{"i,j,start,end\n1,2,0,\n2,3,1,5", "", "line 2"},
		{"0 1 2 up\n0 1 2 down", "", "no link"},
		{"0 1 2 up\n1 2 3 up\n2 1 2 lost", "", `line 3: "lost"`},
		{"i,j,start,end\n1,2,0,1e300", "1", "wider --slot"},
		{"i,j,start,end\n1,2,0,5000000", "1", "wider --slot"},
		{"i,j,start,end\n" + strings.Repeat("1,2,1,1000000\n", 51), "1", "wider --slot"},
	} {
		_, err := ReadContacts(t.Context(), texttest.File(t, c[0]), ContactOptions{Slot: c[1]})
		texttest.Refused(t, err, c[2])
	}
}

// valued all give the link 0 – 1 the value 2, and the link 1 – 2 the value 0.5.
var valued = []string{
	"0 1 2\n1 2 0.5",
	"0 -- 1 2\n1 -- 2 .5",
	"0 1 {'colour': 'red', 'weight': 2}\n1 2 {'weight': np.float64(0.5)}",
	",source,target,year,weight_ms\n0,0,1,1999,2\n1,1,2,2001,0.5",
	"0;2;0\n0;0;0,5\n0;0;0",
	"graph { 0 -- 1 [weight_ms=2]; 1 -- 2 [color=red, weight_ms=\"0.5\"] }",
	"graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 weight_ms 2 ] edge [ weight_ms 0.5 source 1 target 2 ] ]",
	`<graphml><key id="d0" for="edge" attr.name="weight_ms"><default>2</default></key><graph><node id="0"/><node id="1"/><node id="2"/>
	<edge source="0" target="1"/><edge source="1" target="2"><data key="d1">7</data><data key="d0"> 0.5 </data></edge></graph></graphml>`,
}

func TestWeightsAndDelaysInEveryFormat(t *testing.T) {
	values := func(content string, q Quantity) (s string) {
		f, err := ReadGraph(t.Context(), texttest.File(t, content), GraphOptions{Wanted: q})
		if err != nil {
			return err.Error()
		}
		for _, v := range f.Values {
			if v.From != v.To {
				s += fmt.Sprint(v.Edge, v.Value, ";")
			}
		}
		return s
	}
	for _, content := range valued {
		if got := values(content, Weights); got != "{0 1} 2;{1 2} 0.5;" {
			t.Errorf("%q: the weights are %s", content, got)
		}
	}
	for _, content := range append([]string{"0 1 0.002s\n1 2 500us", "0 1 2 ms\n1 2 500 µs", "from,to,delay (us)\n0,1,2000\n1,2,500\n0,2,NA"}, valued...) {
		if got := values(content, Delays); got != "{0 1} 2e+06;{1 2} 500000;" {
			t.Errorf("%q: the delays are %s", content, got)
		}
	}
	for content, want := range map[string]string{"0 1 1714557600": "timestamp", "0 1 2h": "no delay", "0 1 2 3\n1 2 3 4\n2 0 5 6\n0 3 1 1\n3 4 1 1": "column 3 or 4"} {
		if got := values(content, Delays); !strings.Contains(got, want) {
			t.Errorf("%q: got %s", content, got)
		}
	}
}
