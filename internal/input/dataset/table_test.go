package dataset

import (
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

// sameTables are all the table with the rows of sameRows, and a part of the note that each gets.
var sameTables = map[string]string{
	"a,b,y\n1.5,2,1\n-3,0.25,0\n":                         "",
	"1.5,2,1\n-3,0.25,0\n":                                "",
	"a;b;y\n1.5;2;1\n-3;0.25;0\n":                         "",
	"a\tb\ty\n1.5\t2\t1\n-3\t0.25\t0\n":                   "",
	"a  b y\n 1.5  2 1\n-3\t0.25   0\n":                   "",
	"a,\tb,\ty\n1.5,\t2,\t1\n-3,\t0.25,\t0\n":             "",
	"a;b;y\n1,5;2;1\n-3;0,25;0\n":                         "decimal comma",
	"1,5;2;1\n-3;0,25;0\n":                                "decimal comma",
	"1,5\t2\t1\n-3\t0,25\t0\n":                            "decimal comma",
	"1,5 2 1\n-3 0,25 0\n":                                "decimal comma",
	"a,b,y\n\"1,5\",2,1\n-3,\"0,25\",0\n":                 "decimal comma",
	"\"a, cm\",\"b\nc\",y\n\"1.5\",\"2\",1\n-3,.25,0\n":   "",
	"sep=;\na;b;y\n1.5;2;1\n-3;0.25;0\n":                  "",
	"a,b,y\n\n1.5,2,1\n,,\n-3,0.25,0\n,,\n":               "",
	"a,b,y,\n1.5,2,1,\n-3,0.25,0,\n":                      "",
	"a,b,y\n1.5,2,1,\n-3,0.25,0,\n":                       "",
	"a,b,y\n1.5,2,1 # checked\n-3,0.25,0\n":               "",
	"a,b,y\n1.5,2,1\n#7,7,1\n-3,0.25,0\n":                 "line 3 looks like a row",
	"My data\n\na,b,y\n1.5,2,1\n-3,0.25,0\n":              "above line 3",
	"My data,,\nby me,,\na,b,y\n1.5,2,1\n-3,0.25,0\n":     "above line 3",
	"Exported 12:30\na,b,y\n1.5,2,1\n-3,0.25,0\n":         "above line 2",
	"Survey, 2024\na,b,y\n1.5,2,1\n-3,0.25,0\n":           "above line 2",
	"2024 survey\na,b,y\n1.5,2,1\n-3,0.25,0\n":            "above line 2",
	"My data\n1.5,2,1\n-3,0.25,0\n":                       "above line 2",
	",a,b,y\n0,1.5,2,1\n1,-3,0.25,0\n":                    "row names",
	"\"a\" \"b\" \"y\"\n\"1\" 1.5 2 1\n\"2\" -3 .25 0\n":  "row names",
	"0,1,2\n1.5,2,1\n-3,0.25,0\n":                         "taken for the header",
	"     a     b  y\n0  1.5  2.00  1\n1 -3.0  0.25  0\n": "row names",
	"0,1,y\n1.5,2,1\n-3,0.25,0\n":                         "taken for the header",
}

const sameRows = "1 [1.5 2] 0 [-3 0.25]"

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for content, note := range sameTables {
		if d := wantRows(t, content, Request{}, sameRows); d.Rows() > 0 {
			texttest.Noted(t, d.Notes, "the label is the last column")
			if note != "" || len(d.Notes) > 1 {
				texttest.Noted(t, d.Notes, note)
			}
		}
	}
	for _, content := range texttest.Resaved(t, "Größe, b, y\n1.5, 2, 1\n-3, 0.25, 0\n") {
		if d := wantRows(t, content, Request{}, sameRows); !slices.Equal(d.Names, []string{"Größe", "b"}) {
			t.Errorf("%q: the names are %q", content, d.Names)
		}
	}
}

func TestTableOptions(t *testing.T) {
	for _, c := range []struct {
		content    string
		r          Request
		want, note string
	}{
		{"Y,a,b\n1,1.5,2\n0,-3,.25", Request{Label: "y"}, sameRows, ""},
		{"1,1.5,2\n0,-3,.25", Request{Label: "1"}, sameRows, ""},
		{"# y a b\n1 1.5 2\n0 -3 .25", Request{Label: "y"}, sameRows, ""},
		{"y,2019,2020\n1,1.5,2\n0,-3,.25", Request{Label: "y"}, sameRows, ""},
		{"who,a,b,y,when\nAnn,1.5,2,1,\nBo,-3,.25,0,1 May", Request{IgnoreColumns: []string{"WHO", "5"}}, sameRows, `column 4 ("y")`},
		{"a,b,y\n1.5,2,1\n,1,1\n1,NA,1\n#N/A,1,1\n1,1,\n-3,.25,0", Request{Label: "y", SkipIncomplete: true}, sameRows, "4 of 6 rows"},
		{"1.234;1\n5;0", Request{Label: "2", Decimal: "point"}, "1 [1.234] 0 [5]", ""},
		{"1.234;1\n5;0", Request{Label: "2", Decimal: "comma"}, "1 [1234] 0 [5]", "thousands"},
		{"1.234;1\n0,5;0", Request{Label: "2"}, "1 [1234] 0 [0.5]", "thousands"},
		{"\"1,234\",1\n0.5,0", Request{Label: "2"}, "1 [1234] 0 [0.5]", "thousands"},
		{"1.234\t1\n5.000\t0", Request{Label: "2"}, "1 [1.234] 0 [5]", "--decimal comma"},
		{"id,y\n1,0\n2,1\n3,0\n4,1\n5,0", Request{Label: "y"}, "0 [1] 1 [2] 0 [3] 1 [4] 0 [5]", "counts the rows"},
	} {
		texttest.Noted(t, wantRows(t, c.content, c.r, c.want).Notes, c.note)
	}
}

func TestTextClasses(t *testing.T) {
	for _, content := range []string{"x,y\n1,yes\n2,no\n3,yes\n", "1,yes\n2,no\n3,yes\n"} {
		d := wantRows(t, content, Request{}, "1 [1] 0 [2] 1 [3]")
		texttest.Noted(t, d.Notes, `"yes" counts as +1`)
		if !slices.Equal(d.Classes, []string{"no", "yes"}) {
			t.Errorf("%q: the classes are %q", content, d.Classes)
		}
	}
}

func TestTableRefusals(t *testing.T) {
	for _, c := range []struct {
		content string
		r       Request
		want    []string
	}{
		{"a,b,y\n1,2,1\n3,,0", Request{}, []string{"line 3", `column 2 ("b") is empty`, "--skip-incomplete", "--ignore-columns 2"}},
		{"a,b,y\n1,NA,1\n3,4,0", Request{}, []string{"line 2", "column 2", "--skip-incomplete"}},
		{"a,b,y\n1,2,\n3,4,0", Request{}, []string{"line 2", "column 3", "--skip-incomplete"}},
		{"1,2\n3,4", Request{Label: "1", IgnoreColumns: []string{"1"}}, []string{"both"}},
		{"a,b,y\n1,red,1\n3,blue,0", Request{}, []string{"line 2", `"red"`, "--ignore-columns 2"}},
		{"1,x,1\n3,4,0\n5,6,1", Request{}, []string{"line 1", `"x"`}},
		{"a,y\nx,yes\n1,no", Request{}, []string{"line 2", `"x"`}},
		{"a,y\n1,inf\n2,5", Request{}, []string{"line 2", `"inf"`}},
		{"a,y\n1,inf\n2,5", Request{Label: "a"}, []string{"line 2", "not a finite number"}},
		{"1,2\n3,4,0\n5,6,1", Request{}, []string{"line 1", "2 cells", "have 3"}},
		{"a,b,y\n1,2,1\n3,4,5,0\n6,7,1", Request{}, []string{"line 3", "4 cells"}},
		{"a,y\n1,5,1\n2,5,0\n7,5,1", Request{}, []string{"line 1", "2 cells"}},
		{"a;y\n1,234;1\n5;0", Request{}, []string{"line 2", `"1,234"`, "--decimal"}},
		{"a;y\n1.234;1\n5;0", Request{}, []string{"line 2", `"1.234"`, "--decimal"}},
		{"a\ty\n2.000\t1\n17\t0", Request{}, []string{"line 2", `"2.000"`, "--decimal"}},
		{"a;y\n1.5;1\n2,5;0", Request{}, []string{"line 3", "one mark"}},
		{"a,y\n1,1\n\"2,0\n3,1", Request{}, []string{"line 3", "never closed"}},
		{"a,y\n", Request{}, []string{"no rows"}},
		{"a,y\n,1\n", Request{SkipIncomplete: true}, []string{"all 1 rows"}},
		{"a,y\n1,1", Request{Label: "z"}, []string{`--label "z"`, `"a", "y"`}},
		{"a,y\n1,1", Request{Label: "0"}, []string{"from 1 to 2"}},
		{"a,a,y\n1,1,1", Request{Label: "a"}, []string{"column 1 or 2"}},
		{"2,1\n1,1", Request{Label: "y"}, []string{"no header"}},
		{"a,y\n1,1", Request{IgnoreColumns: []string{"a"}}, []string{"no column is left"}},
		{"a,y\n1,1", Request{Decimal: "coma"}, []string{`"comma"`}},
	} {
		_, err := load(t, c.content, c.r)
		texttest.Refused(t, err, c.want...)
	}
}

func FuzzTable(f *testing.F) {
	for content := range sameTables {
		f.Add(content, "", "", false)
	}
	f.Add("# y,a,b\nyes,1,NA\nno,\"1,234\",2", "y", "3", true)
	f.Fuzz(func(t *testing.T, content, label, ignored string, skip bool) {
		r := Request{Label: label, SkipIncomplete: skip}
		if ignored != "" {
			r.IgnoreColumns = []string{ignored}
		}
		fuzzParse(t, content, func(f *text.File) (*Dataset, error) { return parse(t.Context(), f, r) })
	})
}
