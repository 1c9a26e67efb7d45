package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// The example is built as a module of its own, where nothing in internal/ can be reached.
func TestAnotherModuleAddsAMethod(t *testing.T) {
	root, _ := filepath.Abs("..")
	dir := t.TempDir()
	const module = "github.com/gossiplab/gossiplab"
	requirements := strings.Replace(contentOf(t, root, "go.mod"), module, "example.com/own", 1)
	create(t, filepath.Join(dir, "go.mod"), fmt.Sprintf("%s\nrequire %s v0.0.0\nreplace %[2]s => %q\n", requirements, module, root))
	create(t, filepath.Join(dir, "go.sum"), contentOf(t, root, "go.sum"))
	create(t, filepath.Join(dir, "main.go"), contentOf(t, root, "examples/ownmethod/main.go"))

	cmd := exec.Command("go", strings.Fields(`run . --l2 0.1 --nodes 6 --drop 0.2 --eps 1e-10 --iters 300 --out out
		--algo near-dgd:rounds=30 --algo near-dgd:rounds=30,consensus=ratio,step=tuned`)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	s, err := record.ReadSummary(filepath.Join(dir, "out"))
	if err != nil || s.Runs[0].Status != record.Budget || s.Runs[0].Dropped == 0 || s.Runs[1].Status != record.Converged {
		t.Errorf("%+v, %v", s, err)
	}
	if !strings.Contains(contentOf(t, dir, "out/report.html"), "near-dgd") {
		t.Error("the report does not show the method")
	}
}
