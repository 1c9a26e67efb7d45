//go:build unix

// Bench measures sim beside the NumPy reference, and prints the tables of
// docs/performance.md. Run it from the repository's root, with nothing else running:
//
//	GOSSIPLAB_DATA=folder-with-a9a-cadata-news20.bz2 go run ./bench [numpy] [timings] [script] [cores] [growth] [million] [events] [clocks] [pages]
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

var (
	runs   = flag.Int("runs", 5, "runs of each command, of which the median is given")
	beside = flag.String("beside", "", "another build of sim, to run in turn with this one in the parts timings, cores, million and events")
)

// A bench is a scratch folder with sim built in it.
type bench struct{ dir, binary, data string }

func main() {
	log.SetFlags(0)
	flag.Parse()
	parts := flag.Args()
	if len(parts) == 0 {
		parts = []string{"numpy", "timings", "script", "cores", "growth"}
	}
	if err := measure(parts); err != nil {
		log.Fatal(err)
	}
}

func measure(parts []string) error {
	b := bench{data: os.Getenv("GOSSIPLAB_DATA")}
	if b.data == "" || *runs < 1 {
		return fmt.Errorf("set GOSSIPLAB_DATA to the folder that holds a9a, cadata and news20.bz2, and -runs to at least 1")
	}
	var err error
	if b.dir, err = os.MkdirTemp("", "bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if _, err := execute("go", "build", "-o", b.dir, "./cmd/sim"); err != nil {
		return err
	}
	b.binary = filepath.Join(b.dir, "sim")
	for _, part := range parts {
		do, ok := map[string]func() error{"numpy": b.againstNumPy, "timings": b.timings, "script": b.script, "cores": b.cores, "growth": b.growth, "million": b.million, "events": b.events, "clocks": b.clocks, "pages": b.pages}[part]
		if !ok {
			return fmt.Errorf("unknown part %q: give numpy, timings, script, cores, growth, million, events, clocks or pages", part)
		}
		if err := do(); err != nil {
			return err
		}
	}
	return nil
}

// A process is one that has ended.
type process struct {
	stdout, stderr string
	seconds, mib   float64 // wall time and peak memory
	cpu            float64 // user and system seconds
}

func execute(name string, args ...string) (process, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	// These would keep OpenBLAS from its best kernels.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return process{}, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	peak := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / (1 << 10)
	if runtime.GOOS == "darwin" { // where it is in bytes
		peak /= 1 << 10
	}
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	return process{stdout.String(), stderr.String(), time.Since(start).Seconds(), peak, cpu.Seconds()}, nil
}

func (b bench) sim(args ...string) (process, *record.Summary, error) {
	out := filepath.Join(b.dir, "out")
	if err := os.RemoveAll(out); err != nil {
		return process{}, nil, err
	}
	p, err := execute(b.binary, append([]string{"run", "--out", out}, args...)...)
	if err != nil {
		return p, nil, err
	}
	summary, err := record.ReadSummary(out)
	return p, summary, err
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
