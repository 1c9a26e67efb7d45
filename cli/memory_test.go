//go:build linux && !race

package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A hoarder is a user's method that keeps so many more blocks of 256 KiB in each iteration.
type hoarder struct {
	algo.Consensus
	x      []float64
	blocks int
	hoard  [][]byte
}

func (m *hoarder) Begin(int) int {
	for range m.blocks {
		m.hoard = append(m.hoard, slices.Repeat([]byte{1}, 256<<10))
		time.Sleep(200 * time.Microsecond) // so that a busy machine lets the watch look too
	}
	m.Start(m.x)
	return 1
}

func (m *hoarder) End()               {}
func (m *hoarder) Iterate() []float64 { return m.x }
func (m *hoarder) State(algo.State)   {}

const withHoarder = "GOSSIPLAB_TEST_HOARDER"

func init() {
	if os.Getenv(withHoarder) == "" { // other tests list the methods
		return
	}
	algo.Register(algo.Method{
		Name: "hoarder", Options: []algo.Option{{Name: "blocks", Default: "1"}},
		Prepare: func(s *algo.Setup) (func(algo.Node) algo.Machine, error) {
			return func(n algo.Node) algo.Machine {
				return &hoarder{Consensus: s.Consensus(n, s.Dim), x: s.Vector(), blocks: int(s.Option("blocks"))}
			}, nil
		},
	})
}

// peakOf runs sim, and follows its peak of memory as the kernel counts it. The figure that comes with the
// exit status would include this process's own.
func peakOf(t *testing.T, line string) (status int, stderr string, gib float64) {
	t.Helper()
	cmd := subprocess(t, os.Args[0], strings.Fields(line)...)
	var errs strings.Builder
	cmd.Stderr = &errs
	cmd.Env = append(cmd.Env, withHoarder+"=1")
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	peak := regexp.MustCompile(`VmHWM:\s*(\d+) kB`)
	for gib < 1 {
		content, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
		found := peak.FindSubmatch(content)
		if found == nil { // it is ending
			break
		}
		kib, _ := strconv.ParseFloat(string(found[1]), 64)
		gib = kib / (1 << 20)
		time.Sleep(time.Millisecond)
	}
	if gib >= 1 {
		cmd.Process.Kill()
	}
	cmd.Wait()
	return cmd.ProcessState.ExitCode(), errs.String(), gib
}

func TestARunThatGrowsIsStoppedNearItsLimit(t *testing.T) {
	const limit = 0.1
	const straggler = "--data quadratic:features=4000 --graph star --nodes 4 --algo dgd --timing deadline:wait=1ms --stragglers slowdown=1000 --eps 1e-20 "
	for _, c := range []struct {
		flags, cause string
		saved        bool
	}{
		{straggler, "messages that are on their way", true},
		{"--nodes 2 --algo hoarder", "variables, made in ", true},
		{"--nodes 2 --algo hoarder:blocks=10000", "too fast", false},
	} {
		out := t.TempDir()
		status, stderr, peak := peakOf(t, fmt.Sprintf("run %s --iters 1e9 --every 50 --max-memory %g --out %s", c.flags, limit, out))
		if status != 1 || !strings.Contains(stderr, c.cause) || peak < 0.8*limit || peak > 1.25*limit {
			t.Errorf("%s: status %d at %.3f GiB: %s", c.flags, status, peak, stderr)
		}
		if strings.Contains(c.flags, "hoarder") && !strings.Contains(stderr, "(*hoarder).Begin") {
			t.Errorf("%s: the method is not named: %s", c.flags, stderr)
		}
		summary, err := record.ReadSummary(out)
		if err != nil {
			t.Fatal(err)
		}
		_, err = os.Stat(filepath.Join(out, "checkpoints", "1.state"))
		if c.saved && (err != nil || len(summary.Runs) != 1 || summary.Runs[0].Status != record.Interrupted) {
			t.Errorf("%s: %v, %+v", c.flags, err, summary.Runs)
		}
	}
}
