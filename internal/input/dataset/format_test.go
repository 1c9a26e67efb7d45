package dataset

import (
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

const arffHeader = "% a comment, with: 1 2:3\n@RELATION 'r s'\n@attribute 'a, cm' numeric\n@Attribute b REAL % note\n@attribute y{no,'yes, it\\'s'}\n\n@DATA\n"

func TestFilesOfOtherTools(t *testing.T) {
	const want = "1 [1.5 1] 0 [-3 0] 1 [0 1]"
	for _, content := range []string{
		arffHeader + "1.5,1,'yes, it\\'s'\n% between\n-3, 0, no % after\n0\t1\t\"yes, it's\"\n%\n%\n",
		arffHeader + "{0 1.5, 1 1, 2 'yes, it\\'s'}\n{0 -3}\n{1 1,2 \"yes, it's\"}\n",
		"a,b,y\n1.5,True,1\n-3,False,0\n0,True,1\n",
		"1.5;TRUE;TRUE\n-3;FALSE;FALSE\n0;TRUE;TRUE\n",
		"1  1: 1.5  2:   1\n0  1:  -3\n1\t2:\t1\n",
		"1\t1: 1.5\t2: 1\n0\t1: -3\n1\t2: 1\n",
		"3\n1 1:1.5 2:1\n0 1:-3\n1 2:1\n",
		"# rows, features, classes\n3 2 2\n1 1:1.5 2:1\n0 1:-3\n1 2:1\n",
		"3,2\n1.5,1,1\n-3,0,0\n0,1,1\n",
		"3\na,b,y\n1.5,1,1\n-3,0,0\n0,1,1\n",
	} {
		wantRows(t, content, Request{}, want)
	}
	wantRows(t, "a,b,y\nTrue,false,True\nFalse,true,False\n", Request{}, "1 [1 0] 0 [0 1]")
	wantRows(t, "3,2,1\n1,1,1\n2,0,0\n0,1,1\n", Request{}, "1 [3 2] 1 [1 1] 0 [2 0] 1 [0 1]")
	wantRows(t, "4\n1 1:1\n0 1:2\n1 1:3\n", Request{}, "4 [0] 1 [1] 0 [2] 1 [3]")
	d := wantRows(t, arffHeader+"1,2,no\n?,3,no\n", Request{Label: "B", IgnoreColumns: []string{"y"}, SkipIncomplete: true}, "2 [1]")
	if !slices.Equal(d.Names, []string{"a, cm"}) {
		t.Errorf("the features are %q", d.Names)
	}

	for content, parts := range map[string][]string{
		"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 0.5\n": {"Matrix Market", "LIBSVM or CSV"},
		"%%MatrixMarket matrix array real general\n2 1\n0.5\n1\n":         {"Matrix Market"},
		"3\n3 1:1\n0 1:2\n1 1:3\n":                                        {"line 1", "number of rows"},
		"1 1: 2:3\n":                                                      {"has no value"},
		"1 1: nan\n":                                                      {"not a finite number"},
		arffHeader + "1,2,no\n1,?,no\n":                                   {"line 9", "--skip-incomplete"},
		arffHeader + "1,,no\n":                                            {"line 8", "is empty"},
		arffHeader + "1,2\n":                                              {"line 8", "2 cells"},
		arffHeader + "1,2,no,{3}\n":                                       {"line 8", "weight"},
		arffHeader + "{3 1}\n":                                            {"line 8", "from 0 to 2"},
		arffHeader:                                                        {"no rows"},
		"@relation r\n@attribute a numeric\n1,2\n":                        {"line 3", "ARFF"},
	} {
		_, err := load(t, content, Request{})
		texttest.Refused(t, err, parts...)
	}
}

func TestNumPyArraysHaveNoHeader(t *testing.T) {
	for name, want := range map[string]string{"labelled.npz": "0 [0 1 2] 1 [3 4 5]", "float64.npy": "0.5 [0 0.25] 1.25 [0.75 1]"} {
		if d, err := Load(t.Context(), Request{Data: "../text/testdata/" + name}); err != nil || dense(d) != want {
			t.Errorf("%s: got %v, %v", name, d, err)
		}
	}
}
