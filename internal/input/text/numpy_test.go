package text

import (
	"os"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

func stored(t testing.TB, name string) string {
	raw, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

// arrays are the rows of the files that NumPy wrote from testdata/arrays.py.
var arrays = map[string]string{
	"float64.npy":         "0,0.25,0.5 0.75,1,1.25",
	"fortran-float32.npy": "0,0.25,0.5 0.75,1,1.25",
	"float16.npy":         "0,0.25,0.5 0.75,1,1.25",
	"big-endian.npy":      "0,-1,-2 -3,-4,-5",
	"bool.npy":            "0,1,0 1,0,1",
	"labelled.npz":        `0,1,2,"no" 3,4,5,"yes"`,
}

func TestNumPyArraysBecomeRows(t *testing.T) {
	for name, want := range arrays {
		f, err := decode(stored(t, name), 1<<20)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var got []string
		for _, line := range f.Lines() {
			got = append(got, line)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
	for name, want := range map[string]string{"object.npy": "objects", "cube.npy": "[2 2 2]", "short-y.npz": "one label", "two.npz": `"arr_1"`} {
		_, err := decode(stored(t, name), 1<<20)
		texttest.Refused(t, err, "NumPy", want)
	}
	whole := stored(t, "float64.npy")
	for n := len("\x93NUMPY"); n < len(whole); n++ {
		_, err := decode(whole[:n], 1<<20)
		texttest.Refused(t, err, "cut off")
	}
}
