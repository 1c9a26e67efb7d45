package cli

import (
	"regexp"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// ran runs sim into a new folder, and returns what it printed and its summary.
func ran(t *testing.T, flags string) (dir, stdout, stderr string, summary *record.Summary) {
	t.Helper()
	dir = t.TempDir()
	stdout, stderr = succeed(t, "run "+flags, "--out", dir)
	summary, err := record.ReadSummary(dir)
	if err != nil {
		t.Fatal(err)
	}
	return dir, stdout, stderr, summary
}

func TestNodesThatBlowUpHaveDivergedUnderEveryMeasure(t *testing.T) {
	const flags = "--data quadratic:features=5,kappa=1,kappa-local=1 --graph ring --dynamics static --nodes 10 --algo dgd:step=0.8 --iters 100"
	for _, measure := range []string{"average", "nodes", "distance"} {
		_, stdout, _, s := ran(t, flags+" --measure "+measure)
		if o := s.Runs[0]; o.Verdict != "diverged" || o.Status != "diverged" || !strings.Contains(stdout, "dgd diverged.") {
			t.Errorf("%s: %s and %s\n%s", measure, o.Status, o.Verdict, stdout)
		}
	}
	dir := t.TempDir()
	if stdout, _ := succeed(t, "sweep "+flags, "--out", dir); !strings.Contains(stdout, "1 diverged") || !strings.HasSuffix(contentOf(t, dir, "results.csv"), ",diverged\n") {
		t.Errorf("a sweep says\n%s", stdout)
	}
}

func TestTheTerminalThePageAndTheAdviceAgree(t *testing.T) {
	dir, stdout, _, s := ran(t, "--l2 0.01 --drop 0.2 --algo dgd --algo diging --algo daccgd --algo extra --iters 600 --eps 1e-12")
	page, stalls := contentOf(t, dir, "report.html"), 0
	for _, o := range s.Runs {
		stalled := o.Verdict == "stalled"
		advised := strings.Contains(strings.Join(o.Notes, "\n"), "has stalled")
		falling := regexp.MustCompile(`\b` + o.Method + `\b[a-z, ]* ran out of budget while still falling`)
		for _, text := range []string{stdout, page} {
			if strings.Contains(text, o.Method+" stalled near") != stalled || falling.MatchString(text) == stalled || advised != stalled {
				t.Errorf("%s is %s, with the notes %q, in\n%s", o.Method, o.Verdict, o.Notes, stdout)
			}
		}
		if stalled {
			stalls++
		}
	}
	if stalls == 0 {
		t.Error("no method stalled")
	}
}

func TestTheModelGoesByItsDelaysAndNotByTheirSpelling(t *testing.T) {
	const deadline = "--iters 3 --nodes 3 --graph complete --dynamics static --timing deadline "
	for _, none := range []string{"0s", "constant:value=0s", "uniform:min=0s,max=0s"} {
		ran(t, deadline+"--algo dgd:consensus=choco,step=0.1 --latency "+none+" --compute "+none)
	}
	delays := t.TempDir() + "/delays.txt"
	create(t, delays, "0 1 5\n1 2 5\n0 2 5\n")
	if _, _, _, s := ran(t, deadline+"--algo dgd --latency-file "+delays); !strings.Contains(s.Network.Conditions, "missing messages: self") {
		t.Errorf("the conditions are %q", s.Network.Conditions)
	}
}

func TestAdviceRespectsTheUsersRun(t *testing.T) {
	const lossy = "--data synthetic:rows=200,features=4 --l2 0.05 --nodes 8 --dynamics static --drop 0.2 --iters 600 "
	if _, _, stderr, _ := ran(t, lossy+"--algo extra:step=0.3"); !strings.Contains(stderr, "try --algo extra:step=0.3,consensus=flow\n") {
		t.Errorf("the user's step is gone: %s", stderr)
	}
	_, _, stderr, _ := ran(t, lossy+"--algo extra --algo extra:consensus=flow")
	if strings.Contains(stderr, "--algo") || !strings.Contains(stderr, "compare extra-flow in this run") {
		t.Errorf("a method that is in the run is advised: %s", stderr)
	}
}

func TestAProblemThatTakesNoL2IsNotOfferedOne(t *testing.T) {
	_, run := buildModule(t, "testdata/family/main.go")
	if output := run("plan --data meeting"); !strings.Contains(output, "strongly convex") || strings.Contains(output, "--l2") {
		t.Error(output)
	}
	mudag, _ := algo.Parse("mudag:consensus=gossip")
	if _, _, err := algo.Prepare(mudag, agreed.Facts{Rowless: true}); err == nil || strings.Contains(err.Error(), "--l2") {
		t.Error(err)
	}
}

func TestAGapBelowThePrecisionFloorIsShownAsABound(t *testing.T) {
	dir, _, _, s := ran(t, "--data synthetic:rows=40,features=2 --l2 1 --nodes 4 --eps 1e-20 --algo daccgd:rounds=theory")
	s.Runs[0].Gap, s.Runs[0].NodeGap, s.Runs[0].Certificate.Gap = -5.55e-17, record.Known(-5.55e-17), -5.55e-17
	if err := record.WriteJSON(dir+"/summary.json", s); err != nil {
		t.Fatal(err)
	}
	stdout, _ := succeed(t, "report", dir)
	for _, text := range []string{stdout, contentOf(t, dir, "report.html")} {
		if strings.Contains(text, "-5.55e-17") || !strings.Contains(text, "≤") {
			t.Errorf("the gap is shown as it is, here or in the page:\n%s", stdout)
		}
	}
}

func init() {
	algo.Register(algo.Method{Name: "unproven", Doc: "a method of a user's", Prepare: func(*algo.Setup) (func(algo.Node) algo.Machine, error) { return nil, nil }})
}

func TestTheListClaimsOnlyWhatAMethodDoes(t *testing.T) {
	stdout, _ := succeed(t, "list methods weights")
	for _, want := range []string{`a method of a user's\s+no proof is claimed`, `Wu and Yin 2015\)\s+proven: static\n`, `weights \(--weights\)\s+metropolis`} {
		if !regexp.MustCompile(want).MatchString(stdout) {
			t.Errorf("no %q in\n%s", want, stdout)
		}
	}
}
