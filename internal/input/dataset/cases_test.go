package dataset

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

func TestFilesReadAsTheirCleanTwins(t *testing.T) {
	read := func(name string) (*Dataset, error) {
		return Load(t.Context(), Request{Data: filepath.Join("testdata", name)})
	}
	for _, name := range []string{"libsvm-space-after-colon.svm", "arff-trailing-percent.arff", "true-false-feature.csv", "libsvm-row-count-line.svm"} {
		got, err := read(name)
		twin, twinErr := read(strings.TrimSuffix(name, filepath.Ext(name)) + ".clean.csv")
		if err != nil || twinErr != nil {
			t.Fatal(err, twinErr)
		} else if dense(got) != dense(twin) {
			t.Errorf("%s is %s, and its twin %s", name, dense(got), dense(twin))
		}
	}
	_, err := read("matrix-market-as-data.mtx")
	texttest.Refused(t, err, "Matrix Market")
}
