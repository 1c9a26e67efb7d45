package experiment

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

// numbersIn reads a CSV file, with NaN for each cell that is text.
func numbersIn(t *testing.T, path ...string) (table [][]float64) {
	t.Helper()
	lines, err := csv.NewReader(strings.NewReader(read(t, path...))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines {
		row := make([]float64, len(line))
		for j, cell := range line {
			if row[j], err = strconv.ParseFloat(cell, 64); err != nil {
				row[j] = math.NaN()
			}
		}
		table = append(table, row)
	}
	return table
}

func TestFitsMatchScikitLearn(t *testing.T) {
	long(t)
	if exec.Command("/usr/bin/python3", "-c", "import importlib.util as u; assert u.find_spec('sklearn')").Run() != nil {
		outside.Missing(t, "scikit-learn for /usr/bin/python3")
	}
	dir := t.TempDir()
	printed, err := exec.Command("../bench/scikit.py", dir).Output()
	var fits map[string]struct {
		Objective                       string
		Optimum, TestLoss, TestAccuracy float64
		Predictions                     []int
	}
	if err != nil || json.Unmarshal(printed, &fits) != nil || len(fits) != 4 {
		t.Fatalf("%v: %s", err, printed)
	}
	for name, want := range fits {
		out, stem := t.TempDir(), filepath.Join(dir, name)
		result, _ := run(t, fmt.Sprintf(`data=%s-train.csv test=%[1]s-test.csv objective=%s out=%s scale=standard intercept=true l2=1e-2
			nodes=2 graph=complete algo=daccgd:rounds=1 iters=900 every=900`, stem, want.Objective, out))
		o := result.Runs[0]
		if !near(result.Problem.FStar, want.Optimum, 1e-12) || !near(o.TestLoss.Value, want.TestLoss, 1e-9) || o.TestAccuracy.Value != want.TestAccuracy {
			t.Errorf("%s: f* = %v, test loss %v, accuracy %v; want %v, %v, %v", name, result.Problem.FStar, o.TestLoss, o.TestAccuracy, want.Optimum, want.TestLoss, want.TestAccuracy)
		}

		// The two files must be enough to class new rows.
		scaling, solution := numbersIn(t, out, "scaling.csv")[1:], numbersIn(t, out, "solution.csv")[1:]
		for i, row := range numbersIn(t, stem+"-test.csv") {
			var scores []float64
			if want.Objective == "logistic" {
				scores = []float64{0}
			}
			for weights := range slices.Chunk(solution, len(scaling)+1) {
				score := weights[len(scaling)][2]
				for j, s := range scaling {
					score += weights[j][2] * (row[j] - s[2]) / s[3]
				}
				scores = append(scores, score)
			}
			if got := slices.Index(scores, slices.Max(scores)); got != want.Predictions[i] {
				t.Errorf("%s: test row %d is classed %d, not %d", name, i, got, want.Predictions[i])
			}
		}
	}
}

func TestExtragradientMatchesTheReference(t *testing.T) {
	for _, data := range []string{"small", "a9a"} {
		t.Run(data, func(t *testing.T) {
			_, rows := run(t, `objective=auc iters=100 every=25 algo=extragradient:step=0.05,rounds=5
				algo=extragradient:step=0.05,rounds=2,consensus=warm`+oracleProblem(t, data, "changing"))
			want := numbersIn(t, "testdata/saddle", data+".csv")[1:]
			if len(rows) != len(want) {
				t.Fatalf("%d rows against the reference's %d", len(rows), len(want))
			}
			for i, row := range rows {
				for j, got := range []float64{float64(row.Iteration), float64(row.Rounds), row.Gap, row.Consensus, row.Distance.Value} {
					if !(math.Abs(got-want[i][1+j]) <= 1e-9*want[i][1+j]) {
						t.Fatalf("got %+v, want %v", row, want[i])
					}
				}
			}
		})
	}
}

// The figures are those of one dense solve in NumPy, and of scikit-learn's roc_auc_score.
func TestTheSaddlePointOfA9a(t *testing.T) {
	a9a := outside.Data(t, "a9a")
	s, err := shared.load(t.Context(), configure(t, "objective=auc l2=1e-2 data="+a9a+" test="+a9a))
	if err != nil {
		t.Fatal(err)
	}
	squares := 0.0
	for _, v := range s.problem.everyone.optimum.X {
		squares += v * v
	}
	if loss, _ := s.problem.whole.Test(s.problem.everyone.optimum.X); !near(squares, 1.0764061134835, 1e-12) || !near(1-loss, 0.9003745, 5e-8) {
		t.Errorf("‖z*‖² = %v, with an AUC of %v", squares, 1-loss)
	}
}

func TestOnlyWarmExtragradientReachesTheSaddlePointUnderLoss(t *testing.T) {
	result, _ := run(t, "data=testdata/oracle/small.txt objective=auc l2=0.3 nodes=5 drop=0.2 iters=1500 every=500 algo=extragradient algo=extragradient:consensus=warm")
	if plain, warm := result.Runs[0].Distance.Value, result.Runs[1].Distance.Value; plain < 1e-8 || !(warm < 1e-20) {
		t.Errorf("gossip ends at a distance of %g, and warm at %g", plain, warm)
	}
}

func TestSitesGiveTheTraceOfOneFile(t *testing.T) {
	dir := t.TempDir()
	file := func(name, content string) string {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		write(t, path, content)
		return " nodes= graph=path algo=daccgd:rounds=1 algo=diging:batch=1 data=" + path
	}
	// The files differ in rows, in classes and in their greatest index, and site10 comes last.
	sites := []string{"1 1:2 2:1\n-1 1:-1\n1 2:3\n", "-1 1:1 3:-2\n-1 2:1\n", "1 1:0.5\n-1 2:-4\n"}
	for i, name := range []string{"site1", "site2", "site10"} {
		file("sites/"+name+".txt", sites[i])
	}
	want := read(t, runInto(t, file("all.txt", strings.Join(sites, ""))+" nodes=3"), "trace.csv")
	const table = "a,b,place,c,y\n0.5,0,site10,0,1\n2,1,site1,0,1\n1,0,site2,-2,-1\n-1,0,site1,0,-1\n0,-4,site10,0,-1\n0,1,site2,0,-1\n0,3,site1,0,1\n"
	folder := runInto(t, file("sites/README", "no data")+" data="+filepath.Join(dir, "sites"))
	if read(t, folder, "trace.csv") != want || !strings.Contains(read(t, folder, "nodes.csv"), "daccgd,2,site10,2,") {
		t.Errorf("a folder gives\n%s%s", read(t, folder, "trace.csv"), read(t, folder, "nodes.csv"))
	}
	// Its rows lie in another order, so f's sums round otherwise.
	column := runInto(t, file("table.csv", table)+" partition=column:name=place")
	if read(t, column, "solution.csv") != strings.NewReplacer(",1,", ",a,", ",2,", ",b,", ",3,", ",c,").Replace(read(t, folder, "solution.csv")) {
		t.Errorf("a column gives\n%s", read(t, column, "solution.csv"))
	}

	// The same rows, cut in another place, are other data.
	file("sites/site1.txt", "1 1:2 2:1\n-1 1:-1\n")
	file("sites/site2.txt", "1 2:3\n"+sites[1])
	_, err := new(Runner).Resume(t.Context(), Config{Out: folder, Iters: 40}, nil)
	texttest.Refused(t, err, "data has changed")
}

func TestEachKindOfProblemResumes(t *testing.T) {
	for _, text := range []string{
		"algo=daccgd data=quadratic:kappa=30,kappa-local=90",
		"algo=daccgd:batch=2 data=synthetic:rows=90,features=3 objective=softmax intercept=true test=0.3 scale=standard",
		"data=testdata/oracle/small.txt objective=auc test=25% drop=0.1",
	} {
		dir := runInto(t, text+" iters=7")
		resume(t, dir, 30)
		sameFiles(t, text, dir, runInto(t, text))
	}
}

// Another processor is stood in for by a change of one bit in the rows that a Runner keeps.
func TestSyntheticDataIsKnownByItsSpec(t *testing.T) {
	dir, elsewhere := runInto(t, "algo=dgd iters=7"), new(Runner)
	saved, err := savedConfig(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	s, err := elsewhere.load(t.Context(), saved)
	if err != nil {
		t.Fatal(err)
	}
	if s.problem.checkDigest(s.problem.data.Digest()) != nil {
		t.Error("the first release's digest is refused")
	}
	s.problem.data.Value[0] = math.Nextafter(s.problem.data.Value[0], 9)
	elsewhere.digests = cache[string]{}
	if _, err := elsewhere.Resume(t.Context(), Config{Out: dir, Iters: 9}, nil); err != nil {
		t.Error(err)
	}

	write(t, filepath.Join(dir, "config.yaml"), strings.Replace(read(t, dir, "config.yaml"), "noise=0.5", "noise=0.6", 1))
	_, err = shared.Resume(t.Context(), Config{Out: dir, Iters: 11}, nil)
	texttest.Refused(t, err, "is not what the run began with")
}

func TestTrapsGetANote(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rows.csv")
	write(t, path, "one,a,y\n"+strings.Repeat("1,2,0\n1,3,1\n1,5,2\n", 4))
	for text, want := range map[string][2]bool{
		"":                                 {true, false},
		"objective=least-squares":          {false, false},
		"objective=softmax scale=standard": {false, true},
		"objective=softmax scale=standard intercept=true": {false, false},
	} {
		result, _ := run(t, "algo=dgd iters=1 data="+path+" "+text)
		notes := strings.Join(result.Notes, "\n")
		if got := [2]bool{strings.Contains(notes, "use --objective softmax"), strings.Contains(notes, "use --intercept")}; got != want {
			t.Errorf("%q: %s", text, notes)
		}
	}
}

func TestProblemsThatHaveNoMeaningAreRefused(t *testing.T) {
	const small = "data=testdata/oracle/small.txt "
	unseen := filepath.Join(t.TempDir(), "unseen.txt")
	write(t, unseen, "7 1:1\n")
	for text, want := range map[string]string{
		small + "objective=auc algo=extra":     "extra: it minimizes",
		small + "objective=auc l1=0.1":         "--l1 is for minimization",
		small + "test=1":                       "above 0 and below 1",
		small + "test=1e-6":                    "give another share",
		small + "test=absent":                  "--test: absent",
		small + "test=" + unseen:               `the class "7"`,
		small + "partition=column:name=1":      "for CSV and TSV",
		"objective=softmax":                    "look like measurements",
		"data=quadratic intercept=true":        "no rows",
		"data=quadratic test=0.1":              "no rows",
		"data=quadratic partition=shuffle":     "no rows",
		"data=quadratic:kappa=9,kappa-local=8": "never below",
	} {
		_, err := shared.Run(t.Context(), configure(t, text), nil)
		texttest.Refused(t, err, want)
	}
}
