package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

const (
	tinyRun = " --data synthetic:rows=40,features=3 --l2 0.1 --nodes 4 --graph ring --iters 10 "
	myDGD   = `
step = option("step", 0.5 / L)
beta = option("beta", 0.5)
def start(s):
    s.x = zeros()
def iterate(s, k):
    s.x = mix(s.x) - beta * step * grad(s.x)
`
)

// inFolderWithScript works in a new folder that has work/mine.star.
func inFolderWithScript(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("work", 0o777); err != nil {
		t.Fatal(err)
	}
	create(t, "work/mine.star", myDGD)
}

func refuse(t *testing.T, line, want string) {
	t.Helper()
	if status, _, stderr := invoke(t, line); status != 2 || !strings.Contains(stderr, want) {
		t.Errorf("sim %s: status %d: %s", line, status, stderr)
	}
}

func TestARunKeepsItsScriptAndResumesOnlyWithTheSameOne(t *testing.T) {
	inFolderWithScript(t)
	create(t, "work/run.yaml", "algo:\n  - mine.star:beta=tuned\n  - dgd:label=not.star\n")
	succeed(t, "run --config work/run.yaml --out out"+tinyRun)
	summary, err := record.ReadSummary("out")
	if err != nil {
		t.Fatal(err)
	}
	if len(summary.Scripts) != 1 || contentOf(t, "out", summary.Scripts["mine"]) != myDGD || !summary.Runs[0].Tuned {
		t.Errorf("the summary has the scripts %v and the run %+v", summary.Scripts, summary.Runs[0])
	}

	t.Chdir("work")
	succeed(t, "resume ../out --iters 15")
	t.Chdir("..")
	if resumed, err := record.ReadSummary("out"); err != nil || !resumed.Runs[0].Tuned || resumed.Runs[0].Iterations != 15 {
		t.Errorf("resumed from another folder, the summary is %+v (%v)", resumed, err)
	}

	create(t, "work/mine.star", strings.Replace(myDGD, "- beta", "+ beta", 1))
	refuse(t, "resume out --iters 20", "mine.star has changed since the run began")
	if err := os.Remove("out/summary.json"); err != nil {
		t.Fatal(err)
	}
	refuse(t, "resume out --iters 20", "cannot resume")

	moved := filepath.Join("out", summary.Scripts["mine"])
	create(t, "out/config.yaml", regexp.MustCompile(`\S*mine\.star`).ReplaceAllLiteralString(contentOf(t, "out/config.yaml"), moved))
	succeed(t, "resume out --iters 20")

	refuse(t, "run --algo mine.py", "must end in .star")
	refuse(t, "run --algo gone.star", "no such script")
}

func TestASweepVariesTheOptionsOfAScript(t *testing.T) {
	inFolderWithScript(t)
	const sweep = "sweep --algo work/mine.star:step=0.4 --vary mine.beta=0.25,0.5 --out study" + tinyRun
	succeed(t, sweep+"--shard 0/2")
	if copies, _ := filepath.Glob("study/scripts/*/mine.star"); len(copies) != 1 || contentOf(t, copies[0]) != myDGD {
		t.Errorf("the copies are %v", copies)
	}
	create(t, "work/mine.star", myDGD+"    s.x *= 2\n")
	refuse(t, sweep+"--shard 1/2", "has changed")
	refuse(t, "resume study", "mine.star has changed")
	create(t, "work/mine.star", myDGD)

	t.Chdir("work")
	succeed(t, "resume ../study")
	for beta, step := range map[string]string{"0.25": "0.1", "0.5": "0.2"} {
		succeed(t, "run --force --out dgd --algo dgd:step="+step+tinyRun)
		summary, err := record.ReadSummary("dgd")
		if err != nil {
			t.Fatal(err)
		}
		gap := strconv.FormatFloat(summary.Runs[0].Gap, 'f', -1, 64)[:12]
		if results := contentOf(t, "../study/results.csv"); !regexp.MustCompile(`(?m)^` + beta + `,.*,mine,.*,` + gap).MatchString(results) {
			t.Errorf("beta=%s does not give DGD's gap of %s in\n%s", beta, gap, results)
		}
	}
}
