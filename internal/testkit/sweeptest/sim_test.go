package sweeptest

import (
	"bytes"
	"encoding/csv"
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	_ "github.com/gossiplab/gossiplab/cli" // so that a change to the program ends a cached result
)

var program, scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "sweeptest"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(scratch)
	program = filepath.Join(scratch, "the sim.exe")
	if said, err := exec.Command("go", "build", "-o", program, "./testdata/sim").CombinedOutput(); err != nil {
		log.Panicf("building sim: %v\n%s", err, said)
	}
	m.Run()
}

const (
	shared = "--data synthetic:rows=60,features=4 --l2 0.05 --nodes 6 --iters 40 --latency exponential:mean=1ms --algo extra "
	study  = "sweep " + shared + "--algo daccgd --seed 7 --vary drop=0,0.2 --vary daccgd.rounds=2,4 --seeds 3"
)

// A process is sim with the words of line, and then more.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func command(t *testing.T, line string, more ...string) *process {
	p := &process{Cmd: exec.CommandContext(t.Context(), program, slices.Concat(strings.Fields(line), more)...)}
	p.Stdout, p.Stderr, p.Dir = &p.stdout, &p.stderr, scratch
	return p
}

func start(t *testing.T, line string, more ...string) *process {
	t.Helper()
	p := command(t, line, more...)
	check(t, p.Start())
	return p
}

func (p *process) end(t *testing.T, status int) *process {
	t.Helper()
	err := p.Wait()
	if p.ProcessState.ExitCode() != status {
		t.Fatalf("%q: %v, want status %d\n%s", p.Args[1:], err, status, &p.stderr)
	}
	return p
}

func sim(t *testing.T, status int, line string, more ...string) *process {
	t.Helper()
	return start(t, line, more...).end(t, status)
}

func (p *process) says(t *testing.T, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(p.stderr.String(), phrase) {
			t.Errorf("%q does not say %q, but:\n%s", p.Args[1:], phrase, &p.stderr)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(content)
}

func write(t *testing.T, dir, name, content string) string {
	t.Helper()
	check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o755))
	return filepath.Join(dir, name)
}

func rows(t *testing.T, text string) [][]string {
	t.Helper()
	all, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	check(t, err)
	return all
}

func finished(dir string) []string {
	entries, _ := os.ReadDir(filepath.Join(dir, "cells"))
	var paths []string
	for _, e := range entries {
		if filepath.Ext(e.Name()) == ".json" {
			paths = append(paths, filepath.Join(dir, "cells", e.Name()))
		}
	}
	return paths
}

func absent(path ...string) bool {
	_, err := os.Lstat(filepath.Join(path...))
	return errors.Is(err, os.ErrNotExist)
}

// await's limit is long because it is spent only on a failure.
func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for began := time.Now(); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Since(began) > 2*time.Minute {
			t.Fatal("gave up waiting for " + what)
		}
	}
}

var once sync.Once

// whole returns the folder of the study, done in one go.
func whole(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(scratch, "whole")
	once.Do(func() { sim(t, 0, study, "--out", dir) })
	return dir
}

func sameResults(t *testing.T, dir string) {
	t.Helper()
	if got, want := read(t, dir, "results.csv"), read(t, whole(t), "results.csv"); got != want {
		t.Errorf("results.csv is\n%s\nand that of the whole sweep\n%s", got, want)
	}
}
