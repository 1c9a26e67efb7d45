package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

// invoke runs a command in this process. The words of line come before the extra arguments.
func invoke(t *testing.T, line string, extra ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	status = execute(t.Context(), append(strings.Fields(line), extra...), &out, &errs)
	return status, out.String(), errs.String()
}

func succeed(t *testing.T, line string, extra ...string) (stdout, stderr string) {
	t.Helper()
	status, stdout, stderr := invoke(t, line, extra...)
	if status != 0 {
		t.Fatalf("sim %s %q: status %d: %s", line, extra, status, stderr)
	}
	return stdout, stderr
}

func contentOf(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func create(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestWithNoArgumentsItComparesFiveMethods(t *testing.T) {
	t.Chdir(t.TempDir())
	stdout, _ := succeed(t, "")
	for method, verdict := range map[string]string{"daccgd": "stalled", "extra": "falling", "diging": "falling", "mudag": "exact", "apm-c": "falling"} {
		if !regexp.MustCompile(`(?m)^` + method + ` +budget +` + verdict + ` +1000 `).MatchString(stdout) {
			t.Errorf("no line for %s in\n%s", method, stdout)
		}
	}
	for _, name := range []string{"trace.csv", "summary.json", "config.yaml", "solution.csv", "report.html", "figures"} {
		if found, _ := filepath.Glob(filepath.Join("results", "*", name)); len(found) != 1 {
			t.Errorf("%d of %s", len(found), name)
		}
	}
}

func TestBadUsageGetsOneLineAndStatus2(t *testing.T) {
	t.Chdir(t.TempDir())
	create(t, "broken.txt", "1 1:2\n-1 1:x\n")
	create(t, "typo.yaml", "l2: 0.1\nitres: 5\n")
	create(t, "config.yaml", "iters: 5\n")
	create(t, "blank.yaml", "l2:\n")
	create(t, "spec.yaml", "l2: 1\ndrop: 1.5\n")
	create(t, "flow.yaml", "algo: [daccgd:rounds=5,consensus=ratio]\n")
	create(t, "half.yaml", "iters: 2.5\n")
	for line, want := range map[string]string{
		"run --config blank.yaml":                  "line 1: l2 has no value",
		"run --config spec.yaml":                   "spec.yaml, line 2: --drop must be",
		"run --config flow.yaml":                   "in quotes",
		"run --algo dgd,extra":                     "repeat --algo",
		"run --algo daccgd:T=5":                    `"T" (known: rounds,`,
		"run --graph broken.txt":                   "--graph-file",
		"run --seeds 3":                            "a flag of sim sweep",
		"rnu":                                      `did you mean "run"`,
		"run --itres 5":                            `did you mean "--iters"`,
		"run --widths x":                           `unknown flag "--widths" (see sim run --help)`,
		"run -nodes 5":                             `did you mean "--nodes"`,
		"run --json":                               "a flag of sim plan",
		"run --iters":                              "needs an argument",
		"run data.txt":                             "--data FILE",
		"run --algo dacgd":                         `did you mean "daccgd"`,
		"run --algo daccgd:round=3":                `did you mean "rounds"`,
		"run --algo daccgd:rounds=2.5":             "a whole number from 1",
		"run --algo extra:step=nan":                "above 0",
		"run --drop 1.5":                           "from 0 to 1",
		"run --l2 -1":                              "at least 0",
		"run --nodes 0":                            "from 1 to 1000000",
		"run --nodes 1e9":                          "from 1 to 1000000",
		"run --data nowhere.txt":                   "nowhere.txt",
		"run --data broken.txt":                    "line 2",
		"run --config typo.yaml":                   `typo.yaml, line 2: unknown setting "itres": did you mean "iters"`,
		"run --config half.yaml":                   "half.yaml, line 1: --iters must be a whole number",
		"run --preset paper":                       "did you mean",
		"run --linger 1s":                          "--metrics-addr",
		"run --out broken.txt":                     "not a folder",
		"run --graph ring --contacts x":            "keep one",
		"run --algo dgd:label=\"a\\nb\"":           "one line",
		"plan --graph erdos-renyi:p=1e-9":          "parts",
		"resume":                                   "one folder",
		"run --config config.yaml --out . --force": "give another --out",
		"resume nowhere":                           "no run to resume",
		"report .":                                 "summary.json",
		"list method":                              `did you mean "methods"`,
	} {
		status, stdout, stderr := invoke(t, line)
		if status != 2 || stdout != "" || strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, want) {
			t.Errorf("sim %s: status %d, %q; want %q", line, status, stdout+stderr, want)
		}
	}
	if _, err := os.Stat("results"); err == nil {
		t.Error("a refused run left a folder")
	}
}

func TestTheSavedConfigurationRepeatsTheRun(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, `run --out a --iters 40 --nodes 7 --drop 0.1 --latency exponential:mean=1ms --stragglers slowdown=2 --churn up=50 --partition dirichlet
		--algo extra:step=tuned --algo apm-c --algo apm-c:pace=0.1,beta=50 --algo dgd:label==1+1 --algo diging:step=0.1/L`)
	succeed(t, "run --config a/config.yaml --out b")
	for _, name := range []string{"trace.csv", "config.yaml", "solution.csv"} {
		if contentOf(t, "a", name) != contentOf(t, "b", name) {
			t.Errorf("%s differs", name)
		}
	}
	if trace := contentOf(t, "a/trace.csv"); !strings.Contains(trace, "\n'=1+1,0,") || !strings.Contains(trace, "\n\"apm-c:pace=0.1,beta=50\",0,") {
		t.Error("labels are not kept as text")
	}
	if config := contentOf(t, "a/config.yaml"); strings.Contains(config, "tuned") || !strings.Contains(config, "radius=") {
		t.Errorf("not resolved:\n%s", config)
	}
}

func TestFlagsOverrideTheFileWhichOverridesThePreset(t *testing.T) {
	dir := t.TempDir()
	create(t, filepath.Join(dir, "rows.txt"), "1 1:1\n2 1:2\n4 1:3\n")
	create(t, filepath.Join(dir, "edges.txt"), "a b\nb c\n")
	create(t, filepath.Join(dir, "c.yaml"), "preset: paper-a9a\ndata: rows.txt\ngraph-file: edges.txt\nl2: 0.5\niters: 9\nalgo: [dgd, extra]\n")
	out := filepath.Join(dir, "out")
	succeed(t, "run --iters 3 --algo nids", "--config", filepath.Join(dir, "c.yaml"), "--out", out)
	s, err := record.ReadSummary(out)
	if err != nil || s.Problem.Rows != 3 || s.Problem.Nodes != 3 || s.Problem.L2 != 0.5 || len(s.Runs) != 1 || s.Runs[0].Iterations != 3 {
		t.Errorf("%+v, %v", s, err)
	}
}

func TestPlanAndCertificateAgree(t *testing.T) {
	const flags = " --l2 0.1 --graph ring --nodes 4 --eps 1e-6"
	stdout, _ := succeed(t, "plan --json"+flags)
	var plan map[string]any
	if err := json.Unmarshal([]byte(stdout), &plan); err != nil {
		t.Fatal(err)
	}
	for _, key := range strings.Fields("rows features nodes f_star L_global mu_global L_local mu_local tau lambda delta rounds iterations") {
		if _, ok := plan[key].(float64); !ok {
			t.Errorf("no number for %s", key)
		}
	}
	words, _ := succeed(t, "plan"+flags)
	out := t.TempDir()
	stdout, _ = succeed(t, "run --algo daccgd:rounds=theory"+flags, "--out", out)
	s, _ := record.ReadSummary(out)
	if c := s.Runs[0].Certificate; float64(c.Rounds) != plan["rounds"] || float64(c.Iterations) != plan["iterations"] ||
		strings.Count(stdout, " held\n") != 2 || !strings.Contains(words, "λ = 0.66666667") {
		t.Errorf("%+v against %v\n%s\n%s", c, plan, words, stdout)
	}
}

func TestListShowsWhatTheFlagsAccept(t *testing.T) {
	stdout, _ := succeed(t, "list")
	for _, want := range []string{"asy-sonata", "proven: static, directed, asynchronous", "beta=100", "small-world", "mobility", "dirichlet", "staleness=3", "paper-a9a", "label="} {
		if !strings.Contains(stdout, want) {
			t.Errorf("no %q", want)
		}
	}
}

func TestUnscaledDataGetsAWarning(t *testing.T) {
	if _, stderr := succeed(t, "run --algo daccgd --iters 2", "--data", outside.Data(t, "cadata"), "--out", t.TempDir()); !strings.Contains(stderr, "--scale standard") {
		t.Errorf("%q", stderr)
	}
}

func TestHelpGroupsTheFlagsAndNamesTheirValues(t *testing.T) {
	stdout, _ := succeed(t, "run --help")
	groups := `(?s)\nData:\n +--data FILE.*\nNetwork:\n +--nodes N.*\nMethods:\n +--algo SPEC.*\nTiming and faults:\n.*\nStopping:\n.*--eps NUMBER.*\nOutput:\n.*--pace DURATION.*\nGeneral:\n`
	if !regexp.MustCompile(groups).MatchString(stdout) || regexp.MustCompile(`(?m)^ +--[a-z-]+ value`).MatchString(stdout) {
		t.Error(stdout)
	}
}

// With no message delivered, the average of the nodes' own optima is still near the optimum.
func TestTheTableSaysFirstThatTheNodesDisagree(t *testing.T) {
	const flags = "run --drop 1 --l2 0.1 --partition shuffle --algo extra --eps 1e-4 --out"
	if stdout, _ := succeed(t, flags, t.TempDir()); !regexp.MustCompile(`(?s)The nodes disagree.*extra +converged`).MatchString(stdout) {
		t.Error(stdout)
	}
	if stdout, _ := succeed(t, flags, t.TempDir(), "--measure", "nodes"); !regexp.MustCompile(`extra +budget`).MatchString(stdout) {
		t.Error(stdout)
	}
}
