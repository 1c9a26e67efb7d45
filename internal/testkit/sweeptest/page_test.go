package sweeptest

import (
	"regexp"
	"strings"
	"testing"
)

// With κ = 1 the gap after N iterations is ½(1 − step)^2N, so each of these steps ends exact, and the longest first.
const threeSteps = "sweep --data quadratic:kappa=1,kappa-local=1,features=2 --nodes 4 --graph complete --iters 300 --every 1 --algo dgd --vary dgd.step=0.2,0.6,0.4"

func TestCellsThatTieAtTheFloorAreRankedByTheirCost(t *testing.T) {
	dir := t.TempDir()
	sim(t, 0, threeSteps, "--out", dir)
	_, best, _ := strings.Cut(read(t, dir, "report.html"), `<ul class="best">`)
	best, _, _ = strings.Cut(best, "</ul>")
	if !regexp.MustCompile(`3 cells end at the precision floor.*>dgd.step=0.6<.*: gradients to 1e-`).MatchString(best) {
		t.Errorf("the page says: %s", best)
	}
}

func TestChoosingCellsKeepsThePageAndTheirColours(t *testing.T) {
	dir := t.TempDir()
	sim(t, 0, threeSteps, "--out", dir)
	page := read(t, dir, "report.html")
	said := sim(t, 0, "report --cell dgd.step=0.6 --cell dgd.step=0.4", dir).stdout.String()
	named := regexp.MustCompile(`(figures.gap-gradients--only-\w+)\.pdf and figures.gap--only-`).FindStringSubmatch(said)
	if named == nil {
		t.Fatalf("it does not name both figures: %s", said)
	}
	if read(t, dir, "report.html") != page {
		t.Error("the options changed the page")
	}
	const first, third = "#0072B2", "#009E73" // Okabe and Ito's blue and green
	part := strings.ToUpper(read(t, dir, named[1]+".svg"))
	if strings.Contains(part, first) || !strings.Contains(part, third) {
		t.Error("the second and the third cell have other colours than in the whole figure")
	}
}
