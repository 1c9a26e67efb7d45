package sweeptest

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const stragglers = "sweep --data synthetic:rows=60,features=4 --l2 0.1 --nodes 6 --graph ring --dynamics static " +
	"--latency exponential:mean=2ms --compute 1ms --stragglers fraction=0.2,slowdown=30 --vary timing=sync,free "

// column returns the cells under a heading of a CSV file.
func column(t *testing.T, dir, file, heading string) (cells []string) {
	t.Helper()
	all := rows(t, read(t, dir, file))
	for _, row := range all[1:] {
		cells = append(cells, row[slices.Index(all[0], heading)])
	}
	return cells
}

func numbers(t *testing.T, dir, file, heading string) (values []float64) {
	t.Helper()
	for _, cell := range column(t, dir, file, heading) {
		v, err := strconv.ParseFloat(cell, 64)
		check(t, err)
		values = append(values, v)
	}
	return values
}

func TestUnequalTimesAreNamedAndTheAdviceReversesTheOrder(t *testing.T) {
	dir := t.TempDir()
	said := sim(t, 0, stragglers+"--algo asy-sonata:step=1/L --iters 100", "--out", dir).stdout.String()
	if gaps := numbers(t, dir, "results.csv", "gap"); gaps[0] > gaps[1]/10 {
		t.Fatalf("at equal iterations sync should seem the better: %v", gaps)
	}
	advice := regexp.MustCompile(`unequal virtual times.*use (--until \S+) in place`).FindStringSubmatch(said)
	if advice == nil || !strings.Contains(read(t, dir, "report.html"), advice[0]) || strings.Contains(said, "default step") {
		t.Fatalf("want, there and on the page, a warning of the times alone:\n%s", said)
	}
	said = sim(t, 0, stragglers+"--algo asy-sonata:step=1/L --force "+advice[1], "--out", dir).stdout.String()
	if gaps := numbers(t, dir, "results.csv", "gap"); gaps[1] > gaps[0]/10 || strings.Contains(said, "unequal") {
		t.Errorf("at equal times free should be the better, with no warning: %v\n%s", gaps, said)
	}
}

func TestADefaultThatDiffersBetweenCellsIsNamed(t *testing.T) {
	dir := t.TempDir()
	said := sim(t, 0, stragglers+"--algo asy-sonata --until 300ms", "--out", dir).stdout.String()
	steps := numbers(t, dir, "results.csv", "step")
	want := fmt.Sprintf("The default step of asy-sonata differs between cells, from %.3g (", slices.Min(steps))
	if steps[0] == steps[1] || !strings.Contains(said, want) || !strings.Contains(read(t, dir, "report.html"), want) {
		t.Errorf("with the steps %v, want %q there and on the page:\n%s", steps, want, said)
	}
}

func TestShardsAndResumeUnderUntil(t *testing.T) {
	const flags = stragglers + "--algo asy-sonata:step=1/L --until 300ms "
	whole, parts := t.TempDir(), t.TempDir()
	sim(t, 0, flags+"--seeds 3", "--out", whole)
	sim(t, 0, flags+"--seeds 2 --shard 1/2", "--out", parts)
	sim(t, 0, "resume --seeds 3", parts).says(t, "2 already done")
	for _, name := range []string{"results.csv", "curves.csv", "medians.csv", "table.tex", "figures/gap-time.pdf"} {
		if read(t, whole, name) != read(t, parts, name) {
			t.Errorf("%s differs", name)
		}
	}
	if times := numbers(t, whole, "results.csv", "time"); slices.Min(times) < 0.3 || slices.Max(times) > 0.4 {
		t.Errorf("the runs ended at %v", times)
	}
}

func TestCurvesAreRowsOfTheTrace(t *testing.T) {
	const flags = " --data synthetic:rows=30,features=3 --nodes 4 --algo dgd --iters 700"
	swept, single := t.TempDir(), t.TempDir()
	sim(t, 0, "sweep"+flags, "--out", swept)
	sim(t, 0, "run"+flags, "--out", single)
	trace, curve := rows(t, read(t, single, "trace.csv")), rows(t, read(t, swept, "curves.csv"))
	for _, row := range curve[1:] {
		if k, _ := strconv.Atoi(row[2]); !slices.Equal(row[1:], trace[k+1]) {
			t.Errorf("the curve has %q, and the trace %q", row, trace[k+1])
		}
	}
	if n := len(curve); n < 64 || n > 200 || curve[2][2] != "1" || curve[n-1][2] != "700" {
		t.Errorf("%d rows, from %q to %q", n, curve[2], curve[n-1])
	}
}

func TestAVariantNeverPassesForThePapersMethod(t *testing.T) {
	const flags = "sweep --data synthetic:rows=30,features=3 --nodes 4 --iters 3 "
	dir := t.TempDir()
	sim(t, 0, flags+"--algo daccgd --vary daccgd.consensus=gossip,warm,flow", "--out", dir)
	if got := fmt.Sprint(column(t, dir, "medians.csv", "method")); got != "[daccgd daccgd-warm daccgd-flow]" || !strings.Contains(read(t, dir, "figures/gap-gradients.svg"), "daccgd-warm") {
		t.Errorf("the methods are %s, or the figure does not tell", got)
	}
	sim(t, 0, flags+"--force --vary algo=extra,daccgd:consensus=warm", "--out", dir)
	if svg := read(t, dir, "figures/gap-gradients.svg"); !strings.Contains(svg, ">daccgd-warm<") {
		t.Errorf("the legend lacks daccgd-warm: %s", svg)
	}
}

// stored copies a sweep of 2 cells and 2 seeds, of which one shard of two was done by the release
// that brought its format. Never write those files again.
func stored(t *testing.T, format string) string {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(filepath.Join("../../../cli/testdata", format, "sweep"))))
	return dir
}

func TestASweepOfFormat1HasEmptyCellsWhereItKnowsNothing(t *testing.T) {
	dir := stored(t, "format1")
	sim(t, 2, "report --measure distance", dir).says(t, "format 1")
	sim(t, 0, "resume", dir).says(t, "2 already done", "the curves leave out 2 runs of format 1")
	for _, heading := range []string{"distance", "node_gap"} {
		if cells := column(t, dir, "results.csv", heading); cells[0]+cells[3] != "" || cells[1] == "" || cells[2] == "" {
			t.Errorf("%s is %q, want it in the new runs alone", heading, cells)
		}
	}
}

func TestASweepOfFormat1DoesNotBlendTwoRules(t *testing.T) {
	for changed, edit := range map[string][2]string{"dgd.step": {"dgd:step=", "dgd:step=1"}, "step=tuned": {`"status"`, `"tuned": true, "status"`}} {
		dir := stored(t, "format1")
		for _, path := range finished(dir) {
			write(t, "", path, strings.ReplaceAll(read(t, path), edit[0], edit[1]))
		}
		first := finished(dir)[0]
		old := read(t, first)
		sim(t, 0, "resume --shard 1/2", dir)
		sim(t, 0, "report", dir).says(t, "2 runs of an earlier release, in which "+changed+" went by other rules", "lacks 2 runs")
		sim(t, 0, "resume", dir).says(t, "other rules for "+changed+" than", "2 finished runs again")
		if cells := column(t, dir, "results.csv", "distance"); len(cells) != 4 || slices.Contains(cells, "") || read(t, first+".format1") != old {
			t.Errorf("%s: want four new runs, and the old files kept: %q", changed, cells)
		}
	}
}

func TestASweepOfFormat2OpensAndResumes(t *testing.T) {
	dir := stored(t, "format2")
	sim(t, 0, "report --x time --measure distance", dir).says(t, "lacks 2 runs")
	sim(t, 0, "resume", dir).says(t, "2 already done")
	// cli/testdata/format2/sweep.csv is the results.csv of the whole sweep. The last digits depend on the processor.
	for _, heading := range []string{"iteration", "time", "gap", "node_gap", "distance", "test_accuracy", "messages_dropped"} {
		got, want := numbers(t, dir, "results.csv", heading), numbers(t, "../../../cli/testdata/format2", "sweep.csv", heading)
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return max(a-b, b-a) < 1e-9 }) {
			t.Errorf("%s is %v, not %v", heading, got, want)
		}
	}
	if !absent(dir, "figures/distance-time.pdf") || absent(dir, "figures/node-gap-time.pdf") {
		t.Error("want the figures of the sweep's own measure again")
	}
}

func TestASweepWithNoTargetCountsItsStalls(t *testing.T) {
	p := sim(t, 0, "sweep --data synthetic:rows=200,features=4 --l2 0.5 --nodes 6 --dynamics static --iters 400 --algo extra --vary drop=0,0.3 --out", t.TempDir())
	if !strings.Contains(p.stdout.String(), "1 exact, 1 stalled") {
		t.Error(&p.stdout)
	}
}
