package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// buildModule builds the main package in source as a module of its own, where nothing in
// internal/ can be reached. It returns the folder, and what runs the program there.
func buildModule(t *testing.T, source string) (dir string, run func(args string) string) {
	root, _ := filepath.Abs("..")
	dir = t.TempDir()
	const module = "github.com/gossiplab/gossiplab"
	requirements := strings.Replace(contentOf(t, root, "go.mod"), module, "example.com/own", 1)
	create(t, filepath.Join(dir, "go.mod"), fmt.Sprintf("%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", requirements, module, root))
	create(t, filepath.Join(dir, "go.sum"), contentOf(t, root, "go.sum"))
	create(t, filepath.Join(dir, "main.go"), contentOf(t, source))

	command := func(program, args string) string {
		cmd := exec.Command(program, strings.Fields(args)...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off")
		printed, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %s", err, printed)
		}
		return string(printed)
	}
	command("go", "build -ldflags=-w -o own.exe .")
	return dir, func(args string) string { return command(filepath.Join(dir, "own.exe"), args) }
}

func runModule(t *testing.T, source, args string) (dir, output string) {
	dir, run := buildModule(t, source)
	return dir, run(args)
}

func TestAUsersNamesWinOverBuiltInOnes(t *testing.T) {
	_, output := runModule(t, "testdata/namesakes/main.go", "--nodes 5 --graph ring --objective logistic --algo extra --iters 3 --out out")
	for _, theirs := range []string{"the graph ring", "f* = 7\n", "extra +budget +exact +3 .* 0 +0 +0\n"} {
		if !regexp.MustCompile(theirs).MatchString(output) {
			t.Errorf("no %q in\n%s", theirs, output)
		}
	}
}

func TestAnotherModuleAddsAMethod(t *testing.T) {
	dir, _ := runModule(t, "../examples/ownmethod/main.go", `--l2 0.1 --nodes 6 --drop 0.2 --eps 1e-10 --iters 300 --out out
		--algo near-dgd:rounds=30 --algo near-dgd:rounds=30,consensus=ratio,step=tuned`)
	s, err := record.ReadSummary(filepath.Join(dir, "out"))
	if err != nil || s.Runs[0].Status != record.Budget || s.Runs[0].Dropped == 0 || s.Runs[1].Status != record.Converged {
		t.Errorf("%+v, %v", s, err)
	}
	if !strings.Contains(contentOf(t, dir, "out/report.html"), "near-dgd") {
		t.Error("the report does not show the method")
	}
}

func TestAnotherModuleAddsAConsensusAndALineSearch(t *testing.T) {
	dir, run := buildModule(t, "../examples/pairwise/main.go")
	for _, timing := range []string{"sync", "free"} {
		flags := "--l2 0.1 --nodes 6 --graph ring --compute 1ms --every 1 --force --algo search-dgd:consensus=pairwise --algo diging:consensus=pairwise,step=0.1/L --timing " + timing
		run(flags + " --iters 200 --out whole")
		run(flags + " --iters 7 --out parts")
		run("resume parts --iters 200")
		if contentOf(t, dir, "whole/trace.csv") != contentOf(t, dir, "parts/trace.csv") {
			t.Errorf("%s: a resumed run differs from an unbroken one", timing)
		}
		s, err := record.ReadSummary(filepath.Join(dir, "whole"))
		if err != nil {
			t.Fatal(err)
		}
		search, tracking := s.Runs[0], s.Runs[1]
		if timing == "sync" && !(search.Messages == 6*2000 && search.Values > 6*400 && search.Time > 0.6 && search.Drift < 1e-12 && tracking.Gap < 1e-4) {
			t.Errorf("%+v\n%+v", search, tracking)
		}
	}
}
