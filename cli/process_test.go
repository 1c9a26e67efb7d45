//go:build unix

package cli

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// The test binary stands in for sim when this variable is set.
const asSim = "GOSSIPLAB_TEST_AS_SIM"

func TestMain(m *testing.M) {
	if os.Getenv(asSim) != "" {
		Main()
	}
	os.Exit(m.Run())
}

func subprocess(t *testing.T, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Env = append(os.Environ(), asSim+"=1")
	return cmd
}

// begun starts sim, and returns once the file holds the text.
func begun(t *testing.T, path, text string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := subprocess(t, os.Args[0], args...)
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(time.Millisecond) {
		if content, _ := os.ReadFile(path); strings.Contains(string(content), text) {
			return cmd
		}
	}
	t.Fatalf("%s never held %q", path, text)
	return nil
}

func TestASignalEndsTheRunWithWholeFiles(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		out := t.TempDir()
		cmd := begun(t, filepath.Join(out, "trace.csv"), "daccgd,50,", "run", "--iters", "1e9", "--every", "50", "--out", out)
		cmd.Process.Signal(signal)
		cmd.Wait()
		s, err := record.ReadSummary(out)
		if cmd.ProcessState.ExitCode() != 130 || err != nil || len(s.Runs) != 5 || s.Runs[0].Status != record.Interrupted || s.Runs[0].Iterations < 50 {
			t.Fatalf("%v: %v, %+v, %v", signal, cmd.ProcessState, s, err)
		}
		succeed(t, "report", out)
	}
}

func TestARunKilledAtAnyMomentResumesToTheSameTrace(t *testing.T) {
	flags := strings.Fields("--nodes 6 --iters 150 --every 4 --drop 0.2 --latency exponential:mean=1ms --timing async --algo daccgd:consensus=ratio --algo asy-sonata --algo diging")
	whole, out := t.TempDir(), t.TempDir()
	succeed(t, "run --out", append([]string{whole}, flags...)...)
	random := rand.New(rand.NewPCG(1, 1))
	args := append([]string{"run", "--out", out}, flags...)
	for range 10 {
		cmd := begun(t, filepath.Join(out, "config.yaml"), "seed", append(args, "--checkpoint", "1ms", "--pace", "300us")...)
		time.Sleep(time.Duration(random.IntN(120)) * time.Millisecond)
		cmd.Process.Kill()
		cmd.Wait()
		args = []string{"resume", out}
	}
	if _, stderr := succeed(t, "resume", out); strings.Contains(stderr, "damaged") {
		t.Errorf("a kill damaged a checkpoint: %s", stderr)
	}
	if contentOf(t, out, "trace.csv") != contentOf(t, whole, "trace.csv") {
		t.Error("the traces differ")
	}
}

// A limit on file size fails a write just as a full disk does.
func TestAFailedWriteIsAnError(t *testing.T) {
	out := t.TempDir()
	failToWrite := func(args ...string) {
		cmd := subprocess(t, "sh", append([]string{"-c", `ulimit -f 40; exec "$0" "$@"`, os.Args[0]}, args...)...)
		output, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != 1 || !strings.Contains(string(output), "too large") {
			t.Fatalf("%v: %s", cmd.ProcessState, output)
		}
	}
	failToWrite("run", "--algo", "dgd", "--nodes", "4", "--out", out)
	succeed(t, "resume", out)
	if rows := strings.Count(contentOf(t, out, "trace.csv"), "\n"); rows != 1002 {
		t.Errorf("%d lines after resuming", rows)
	}
	before := filesIn(t, out)
	failToWrite("resume", out)
	sameFolder(t, "a resume that failed", out, before)
}
