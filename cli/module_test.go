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

// runModule builds the main package in source as a module of its own, where nothing in
// internal/ can be reached, and runs it. It returns the folder that it ran in, and its output.
func runModule(t *testing.T, source, args string) (dir, output string) {
	root, _ := filepath.Abs("..")
	dir = t.TempDir()
	const module = "github.com/gossiplab/gossiplab"
	requirements := strings.Replace(contentOf(t, root, "go.mod"), module, "example.com/own", 1)
	create(t, filepath.Join(dir, "go.mod"), fmt.Sprintf("%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", requirements, module, root))
	create(t, filepath.Join(dir, "go.sum"), contentOf(t, root, "go.sum"))
	create(t, filepath.Join(dir, "main.go"), contentOf(t, source))

	cmd := exec.Command("go", strings.Fields("run . "+args)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off")
	printed, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, printed)
	}
	return dir, string(printed)
}

func TestAUsersNamesWinOverBuiltInOnes(t *testing.T) {
	_, output := runModule(t, "testdata/namesakes/main.go", "--nodes 5 --graph ring --objective logistic --algo extra --iters 3 --out out")
	for _, theirs := range []string{"the graph ring", "f* = 7\n", "extra +budget +3 .* 0 +0 +0\n"} {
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
