package cli

import (
	"encoding/csv"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// By symmetry the optimum is the circle's centre, where every f_i is √(1 + radius²).
func TestAnotherModuleSolvesItsOwnFunctionsUnderLoss(t *testing.T) {
	dir, _ := runModule(t, "testdata/family/main.go", "--data meeting:radius=2 --nodes 7 --drop 0.2 --iters 600 --algo extragradient:consensus=warm --algo extragradient --out out")
	s, err := record.ReadSummary(filepath.Join(dir, "out"))
	if err != nil || math.Abs(s.Problem.FStar-math.Sqrt(5)) > 1e-15 || s.Runs[0].Dropped == 0 || !(s.Runs[0].NodeGap.Value < 1e-14) || s.Runs[1].Gap < 1e-8 {
		t.Fatalf("%+v, %v", s, err)
	}
	for j, line := range strings.Split(contentOf(t, dir, "out/solution.csv"), "\n")[1:3] {
		if v, _ := strconv.ParseFloat(strings.Split(line, ",")[2], 64); !(math.Abs(v-float64(3+j)) < 1e-9) {
			t.Errorf("the solution has %s", line)
		}
	}
	if !strings.Contains(contentOf(t, dir, "out/report.html"), "meeting") {
		t.Error("the report does not name the problem")
	}
}

func TestDataGivenTwiceGetsANote(t *testing.T) {
	if _, notes := succeed(t, "plan --data synthetic --data quadratic"); !strings.Contains(notes, "only the last, quadratic, is used: for one node a file") {
		t.Errorf("the notes are %q", notes)
	}
}

// Accelerated descent needs gradients in proportion to √κ_g; plain descent would need 100 times as many.
func TestTheRatesPresetShowsASquareRoot(t *testing.T) {
	dir := t.TempDir()
	succeed(t, "sweep --preset paper-rates --nodes 3 --vary data.kappa=10,1000 --vary data.kappa-local=1e4 --vary graph=complete --out", dir)
	table, err := csv.NewReader(strings.NewReader(contentOf(t, dir, "medians.csv"))).ReadAll()
	if err != nil || len(table) != 3 {
		t.Fatal(table, err)
	}
	column := slices.Index(table[0], "gradients")
	few, _ := strconv.ParseFloat(table[1][column], 64)
	many, _ := strconv.ParseFloat(table[2][column], 64)
	if ratio := many / few; !(8 < ratio && ratio < 12) {
		t.Errorf("%v and %v gradients", few, many)
	}
}
