package configfile

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

const sample = `l2: 1e-4
nodes: 2.50
data: données.csv
directed: true
eps:
algo:
 - daccgd:rounds=5,step=0.1
 - extra
vary:
 drop: [0, 0.10]
 graph: ring
`

var sampleEntries = []Entry{
	{Key: "l2", Values: []string{"1e-4"}},
	{Key: "nodes", Values: []string{"2.50"}},
	{Key: "data", Values: []string{"données.csv"}},
	{Key: "directed", Values: []string{"true"}},
	{Key: "eps"},
	{Key: "algo", Values: []string{"daccgd:rounds=5,step=0.1", "extra"}, List: true},
	{Key: "vary", Sub: []Entry{
		{Key: "drop", Values: []string{"0", "0.10"}, List: true},
		{Key: "graph", Values: []string{"ring"}},
	}},
}

func withoutLines(entries []Entry) []Entry {
	for i := range entries {
		entries[i].Line = 0
		withoutLines(entries[i].Sub)
	}
	return entries
}

func TestSettingsAsPeopleSaveThem(t *testing.T) {
	files := texttest.Resaved(t, sample)
	files["a space in a SPEC"] = strings.Replace(sample, "daccgd:", "daccgd: ", 1)
	files["no-break spaces"] = strings.ReplaceAll(strings.ReplaceAll(sample, ": ", ":\u00a0"), " - ", "\u00a0-\u00a0")
	files["document marks"] = "---\n" + sample + "---\n"
	for name, content := range files {
		got, err := Read(t.Context(), texttest.File(t, content))
		if err != nil || !reflect.DeepEqual(withoutLines(got), sampleEntries) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestLinesAndAliases(t *testing.T) {
	got, err := Parse("f", []byte("# note\r\na: &x [1, 2]\r\n\r\nb:\r\n  c: *x\r\n"))
	want := []Entry{
		{Key: "a", Values: []string{"1", "2"}, List: true, Line: 2},
		{Key: "b", Line: 4, Sub: []Entry{{Key: "c", Values: []string{"1", "2"}, List: true, Line: 5}}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := Parse("f", []byte("# nothing yet\n")); err != nil || got != nil {
		t.Errorf("an empty file gives %v, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]string{
		"a: 1\nb: 2\na: 3":                    `line 3: "a" is also set on line 1`,
		"vary:\n  a: 1\n  a: 2":               "line 3",
		"a:\n  b:\n    c: 1":                  "line 2: the nesting is too deep",
		"a: [[1]]":                            "line 1: the nesting is too deep",
		"a: &x [*x]":                          "line 1",
		"a: " + strings.Repeat("[", 100_000):  "a setting is a value",
		"a: 1\n---\nb: 2":                     "line 2: a second YAML document",
		"a: 1\nb: \"open\nc: 2\n":             "line 2: not valid YAML",
		"a: 1\nalgo: daccgd: rounds=5":        "line 2: not valid YAML",
		"algo:\n  - daccgd:\n      rounds: 5": "line 2: a list item is one piece of text",
		"algo:\n  - extra\n  -\n":             "line 3: a list has an empty item",
		"nodes:5":                             "space after the colon",
		"out: !results":                       "put the value in quotes",
		`data: "C:\data\x.csv"`:               "single quotes",
		"a: 1\n" + strings.Repeat("#", 1<<20): "1 MiB",
		"a: &x [1,1]\nb: &y [*x,*x]\nc: [*y]": "line 2",
		"a: &x " + strings.Repeat("y", 1<<12) + "\nb: [" + strings.Repeat("*x,", 1<<10) + "]": "aliases",
	} {
		_, err := Parse("run.yaml", []byte(content))
		texttest.Refused(t, err, "run.yaml", want)
	}
}

func TestWriteLeavesNumbersBare(t *testing.T) {
	var b strings.Builder
	if err := Write(&b, "two\nlines", sampleEntries); err != nil {
		t.Fatal(err)
	}
	want := `# two
# lines
l2: 1e-4
nodes: 2.50
data: "données.csv"
directed: true
eps:
algo:
  - daccgd:rounds=5,step=0.1
  - extra
vary:
  drop:
    - 0
    - 0.10
  graph: ring
`
	if b.String() != want {
		t.Errorf("got\n%s", &b)
	}
}

func roundTrip(t *testing.T, comment string, entries []Entry) {
	var b bytes.Buffer
	if err := Write(&b, comment, entries); err != nil {
		t.Fatal(err)
	}
	got, err := Parse("f", b.Bytes())
	if err != nil || !reflect.DeepEqual(withoutLines(got), entries) {
		t.Errorf("%q reads as %#v, %v", &b, got, err)
	}
}

func FuzzWrite(f *testing.F) {
	for _, seed := range []string{"", "-", "-1", "null", "~", " a ", "a: b", "a #b", "a:", "*x", `C:\new`, "a\r\n\tb", "\ufeff\u00a0\u0085\u2028\x00", "\xff", "<b>x</b>", "=1+1", "---"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		roundTrip(t, s, []Entry{
			{Key: "one", Values: []string{s}},
			{Key: "none", List: true},
			{Key: "vary", Sub: []Entry{{Key: s[:min(len(s), 100)], Values: []string{s, s}, List: true}}},
		})
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{sample, "a: &x [1]\nb: {c: *x}\n---\n", "a:\n\t-\tb: c=1\nd: |\n  e\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		entries, err := Parse("f", []byte(content))
		if err != nil {
			texttest.Refused(t, err)
		} else if len(entries) > 0 && len(content) < 200 { // YAML limits the length of a key
			roundTrip(t, "", withoutLines(entries))
		}
	})
}
