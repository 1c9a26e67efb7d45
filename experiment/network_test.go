package experiment

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
	"github.com/gossiplab/gossiplab/internal/topology"
)

func TestWeightsMatchTheReference(t *testing.T) {
	var cases map[string]struct {
		Tau                          int
		Lambda, Least, Second, Sigma float64
		Objective, Consensus         []float64
	}
	if err := json.Unmarshal([]byte(read(t, "testdata/oracle/weights.json")), &cases); err != nil || len(cases) != 4 {
		t.Fatal(err)
	}
	for network, want := range cases {
		text := "data=testdata/oracle/small.txt l2=1e-2 algo=daccgd:rounds=2 iters=60 every=10 graph-file=testdata/oracle/" + network
		s, err := shared.load(t.Context(), configure(t, text))
		if err != nil {
			t.Fatal(err)
		}
		mixing, _ := s.facts.Mixing()
		ends, _ := s.facts.Spectrum()
		if mixing.Tau != want.Tau || !mixing.Exact || !near(mixing.Lambda, want.Lambda, 1e-9) ||
			!near(ends.Least, want.Least, 1e-9) || !near(ends.Second, want.Second, 1e-9) || !near(ends.Sigma, want.Sigma, 1e-9) {
			t.Errorf("%s: got %+v and %+v, want %+v", network, mixing, ends, want)
		}
		_, rows := run(t, text)
		for k, row := range rows[1:] {
			if !near(row.Objective, want.Objective[k], 1e-9) || !near(row.Consensus/want.Consensus[k], 1, 1e-9) {
				t.Errorf("%s: got %+v, want %v and %v", network, row, want.Objective[k], want.Consensus[k])
			}
		}
	}
	for _, setting := range []string{"algo=extra", "algo=daccgd missing=symmetric"} {
		_, err := shared.Run(t.Context(), configure(t, "graph-file=testdata/oracle/asymmetric.txt weights=file "+setting), nil)
		texttest.Refused(t, err, "symmetric weights")
	}
}

// delayFile writes a delay in whole microseconds for each direction between 8 nodes.
func delayFile(t *testing.T, seed uint64) (path string, nanoseconds [8][8]int64) {
	draw, lines := rand.New(rand.NewPCG(seed, 1)), "from,to,delay_us\n"
	for i := range 8 {
		for j := range 8 {
			nanoseconds[i][j] = 1000 * draw.Int64N(90_000)
			lines += fmt.Sprintf("%d,%d,%d\n", i, j, nanoseconds[i][j]/1000)
		}
	}
	path = filepath.Join(t.TempDir(), "delays.csv")
	write(t, path, lines)
	return path, nanoseconds
}

func TestTimeWithLinkDelaysIsTheLongestPath(t *testing.T) {
	for seed, network := range []string{"graph=ring", "graph=geometric:radius=0.5", "graph=grid dynamics=dropout churn=up=9,down=3", "graph=exponential directed=true"} {
		path, delay := delayFile(t, uint64(seed))
		text := network + " algo=daccgd:rounds=3,consensus=ratio iters=20 latency=2ms compute=5ms latency-file=" + path
		s, err := shared.load(t.Context(), configure(t, text))
		if err != nil {
			t.Fatal(err)
		}
		cursor, clock := topology.NewCursor(s.network.sequence, true), [8]int64{}
		for round := range int64(60) {
			if round%3 == 0 {
				for i := range clock {
					clock[i] += 5e6
				}
			}
			g, _ := cursor.At(round)
			sent := clock
			for i := range clock {
				senders, _ := g.In.Of(i)
				for _, j := range senders {
					clock[i] = max(clock[i], sent[j]+delay[j][i]+2e6)
				}
			}
		}
		if got, want := outcome(t, text).Time, float64(slices.Max(clock[:]))/1e9; got != want {
			t.Errorf("%s: %v virtual seconds, not %v", network, got, want)
		}
	}
}

// Where all links have one delay, the file is --latency by another name.
func TestEqualLinkDelaysAreALatency(t *testing.T) {
	path := filepath.Join(t.TempDir(), "delays")
	write(t, path, strings.Repeat(strings.Repeat("3 ", 8)+"\n", 8))
	for _, setting := range []string{
		"drop=0.3 missing=retry:timeout=4ms", "timing=deadline:wait=2ms", "timing=async compute=exponential:mean=2ms", "timing=free", "bandwidth=1e4",
	} {
		setting += " graph=ring algo=asy-sonata "
		got, want := outcome(t, setting+"latency-file="+path), outcome(t, setting+"latency=3ms")
		if got.Time != want.Time || got.Objective != want.Objective || got.Late != want.Late {
			t.Errorf("%s: got %+v, want %+v", setting, got, want)
		}
	}
}

func TestResumeNoticesOtherWeightsOrDelays(t *testing.T) {
	for key, contents := range map[string][2]string{
		"weights=file graph-file=": {"0 1 0.25\n1 2 0.5", "0 1 0.5\n1 2 0.25"},
		"graph=path latency-file=": {"0 1 4\n1 2 5", "0 1 4\n1 2 6"},
	} {
		path := filepath.Join(t.TempDir(), "file")
		write(t, path, contents[0])
		text := "nodes=3 algo=daccgd every=1 " + key + path
		dir := runInto(t, text+" iters=10")
		resume(t, dir, 20)
		if got, want := read(t, dir, "trace.csv"), read(t, runInto(t, text+" iters=20"), "trace.csv"); got != want {
			t.Errorf("%s: resumed to\n%s, not\n%s", key, got, want)
		}
		write(t, path, contents[1])
		_, err := shared.Resume(t.Context(), Config{Out: dir, Iters: 30}, nil)
		texttest.Refused(t, err, "network", "changed")
	}
}
