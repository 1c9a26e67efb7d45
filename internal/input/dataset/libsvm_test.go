package dataset

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

func load(t *testing.T, content string, r Request) (*Dataset, error) {
	t.Helper()
	r.Data = texttest.File(t, content)
	return Load(t.Context(), r)
}

// dense writes each row as its label and all its features.
func dense(d *Dataset) string {
	var rows []string
	for r, label := range d.Label {
		row := make([]float64, d.Features)
		for k := d.Start[r]; k < d.Start[r+1]; k++ {
			row[d.Index[k]] = d.Value[k]
		}
		rows = append(rows, fmt.Sprint(label, row))
	}
	return strings.Join(rows, " ")
}

func wantRows(t *testing.T, content string, r Request, want string) *Dataset {
	t.Helper()
	d, err := load(t, content, r)
	if err != nil {
		t.Errorf("%q: %v", content, err)
		return new(Dataset)
	}
	if got := dense(d); got != want {
		t.Errorf("%q: got %s, want %s", content, got, want)
	}
	checkShape(t, d)
	return d
}

func checkShape(t *testing.T, d *Dataset) {
	t.Helper()
	if d.Rows() == 0 || len(d.Start) != d.Rows()+1 || d.Start[d.Rows()] != len(d.Index) || len(d.Index) != len(d.Value) || d.Names != nil && len(d.Names) != d.Features {
		t.Fatalf("the lengths disagree: %+v", d)
	}
	for r, label := range d.Label {
		if math.IsNaN(label-label) || d.Classes != nil && int(label) >= len(d.Classes) {
			t.Fatalf("row %d has the label %v", r, label)
		}
		last := int32(-1)
		for k := d.Start[r]; k < d.Start[r+1]; k++ {
			if v := d.Value[k]; d.Index[k] <= last || int(d.Index[k]) >= d.Features || v == 0 || math.IsNaN(v-v) {
				t.Fatalf("row %d holds %d:%v", r, d.Index[k], v)
			}
			last = d.Index[k]
		}
	}
}

func TestLIBSVM(t *testing.T) {
	for content, want := range map[string]string{
		"2 1:1\n4 2:1":                "2 [1 0] 4 [0 1]",
		"1 1:2 # note 5:1":            "1 [2]",
		"0 qid:72048431380967004 1:1": "0 [1]",
		"+1.0e0 1:.5e+001":            "1 [5]",
		"-1\n1 2:3\n1 \n":             "-1 [0 0] 1 [0 3] 1 [0 0]",
		"1 1:7 4:8":                   "1 [7 0 0 8]",
		"1 0:7 3:8":                   "1 [7 0 0 8]",
		"1 3:1 1:2":                   "1 [2 0 1]",
		"1 1:0 2:5 3:0":               "1 [0 5 0]",
		"1\u00a01:−2":                 "1 [-2]",
	} {
		wantRows(t, content, Request{}, want)
	}
	for _, content := range texttest.Resaved(t, "1 1:0.5 3:2\n-1 2:4\n") {
		wantRows(t, content, Request{}, "1 [0.5 0 2] -1 [0 4 0]")
	}
}

func TestALineOfAMegabyte(t *testing.T) {
	var line strings.Builder
	line.WriteString("1")
	for j := 1; j <= 100_000; j++ {
		fmt.Fprintf(&line, " %d:0.125", j)
	}
	if d, err := load(t, line.String(), Request{}); err != nil || d.Features != 100_000 || len(d.Value) != 100_000 {
		t.Errorf("a line of %d bytes: %v", line.Len(), err)
	}
}

func TestLIBSVMRefusals(t *testing.T) {
	for line, want := range map[string]string{
		"1 1:1 1:2":                "index 1 is given twice",
		"1 1:0 2:1 1:2":            "index 1 is given twice",
		"1 4:":                     "has no value",
		"1 3":                      "pair",
		"1 2:nan":                  "not a finite number",
		"1 2:inf":                  "not a finite number",
		"1 2:0,5":                  "point for decimals",
		"1 -1:2":                   "whole number",
		"1 18446744073709551615:1": "limit of 10000000 features",
		"1 2000000000:1":           "limit of 10000000 features",
		"1,2 3:1":                  "several labels",
		"nan 3:1":                  "label",
		"1:1 2:1":                  "no label",
	} {
		_, err := load(t, "# data\n-1 1:1\n"+line+"\n", Request{})
		texttest.Refused(t, err, "mes données, line 3", want)
		_, err = load(t, line, Request{})
		texttest.Refused(t, err, "line 1", want)
	}
	for content, want := range map[string]string{"": "empty", "# only this\n\n": "empty", "<html>Not Found</html>": "HTML", "1\n-1\n": "features"} {
		_, err := load(t, content, Request{})
		texttest.Refused(t, err, want)
	}
	for flag, r := range map[string]Request{
		"--label": {Label: "1"}, "--ignore-columns": {IgnoreColumns: []string{"1"}},
		"--skip-incomplete": {SkipIncomplete: true}, "--decimal": {Decimal: "comma"},
	} {
		_, err := load(t, "1 1:1", r)
		texttest.Refused(t, err, flag, "LIBSVM")
	}
}

func TestPositive(t *testing.T) {
	const three = "1 1:1\n2 1:2\n3 1:3\n"
	wantRows(t, three, Request{Positive: "+2.0"}, "-1 [1] 1 [2] -1 [3]")
	_, err := load(t, three, Request{Positive: "4"})
	texttest.Refused(t, err, `--positive "4"`, "1, 2, 3")

	const pets = "x,y\n1,dog\n2,cat\n3,fish\n"
	if d := wantRows(t, pets, Request{Positive: "Cat"}, "-1 [1] 1 [2] -1 [3]"); d.Classes != nil {
		t.Errorf("the classes %q outlive their labels", d.Classes)
	}
	_, err = load(t, pets, Request{Positive: "1"})
	texttest.Refused(t, err, `"cat", "dog", "fish"`)
}

func TestDigestFollowsValuesNotSpelling(t *testing.T) {
	digest := func(content string) string {
		d, err := load(t, content, Request{})
		if err != nil {
			t.Fatal(err)
		}
		return d.Digest()
	}
	base := digest("1 1:2\n0 2:3\n")
	if got := digest("a,b,y\n2.0,0,+1\n0,3e0,-0\n"); got != base {
		t.Errorf("the same values give %s and %s", base, got)
	}
	for _, other := range []string{"1 1:2\n1 2:3\n", "1 1:2\n0 2:3.0000000000000004\n", "1 1:2 2:3\n0\n", "0 2:3\n1 1:2\n", "1 1:2\n0 2:3 3:0\n"} {
		if digest(other) == base {
			t.Errorf("%q has the same digest", other)
		}
	}
}

func TestPublicDataHasItsPublishedShape(t *testing.T) {
	for name, want := range map[string][3]int{ // rows, features, classes
		"a9a": {32561, 123, 2}, "cadata": {20640, 8}, "w8a": {49749, 300, 2},
		"mushrooms": {8124, 112, 2}, "news20.bz2": {15935, 62061, 20}, "heart_scale": {270, 13, 2},
	} {
		t.Run(name, func(t *testing.T) {
			d, err := Load(t.Context(), Request{Data: outside.Data(t, name)})
			if err != nil {
				t.Fatal(err)
			}
			checkShape(t, d)
			classes := len(slices.Compact(slices.Sorted(slices.Values(d.Label))))
			if d.Rows() != want[0] || d.Features != want[1] || want[2] > 0 && classes != want[2] {
				t.Errorf("got %d × %d with %d classes, want %v", d.Rows(), d.Features, classes, want)
			}
			bare := d.Rows() + 1 - len(slices.Compact(d.Start))
			if name == "a9a" && len(d.Value) != 451592 || name == "w8a" && bare != 4203 {
				t.Errorf("got %d non-zeros, and %d rows with none", len(d.Value), bare)
			}
		})
	}
}

func TestCancellingEndsParsing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, content := range []string{"1 1:1\n", "1,2\n3,4\n"} {
		if _, err := parse(ctx, &text.File{Content: content}, Request{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%q: got %v", content, err)
		}
	}
}

func fuzzParse(t *testing.T, content string, read func(*text.File) (*Dataset, error)) {
	var d *Dataset
	f, err := text.Decode(t.Context(), "f", []byte(content), 1<<16)
	if err == nil {
		d, err = read(f)
	}
	if err != nil {
		texttest.Refused(t, err)
		return
	}
	checkShape(t, d)
}

func FuzzLIBSVM(f *testing.F) {
	for _, seed := range []string{"1 1:2 3:0 # note\n-1\n", "0 qid:7 3:1 0:.5e1", "1,2 3:1", "1 2000000000:1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		fuzzParse(t, content, func(f *text.File) (*Dataset, error) { return readLIBSVM(t.Context(), f) })
	})
}

func BenchmarkLoad(b *testing.B) {
	for _, name := range []string{"a9a", "cadata"} {
		b.Run(name, func(b *testing.B) {
			path := outside.Data(b, name)
			for b.Loop() {
				if _, err := Load(b.Context(), Request{Data: path}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
