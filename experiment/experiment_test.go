package experiment

import (
	"math"
	"runtime"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/gossiplab/gossiplab/internal/settings"
)

// No goroutine outlives any run of this package's tests.
func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// configure reads settings written as "key=value key=value", over a small problem. A list's
// key may be repeated.
func configure(t testing.TB, text string) Config {
	t.Helper()
	c := DefaultConfig()
	c.Data, c.L2, c.Nodes, c.Iters = "synthetic:task=least-squares,rows=200,features=4,condition=2", 0.05, 8, 30
	values := map[string][]string{}
	for _, pair := range strings.Fields(text) {
		key, value, _ := strings.Cut(pair, "=")
		s, err := settings.Of(&c).Find(key)
		if err != nil {
			t.Fatal(err)
		}
		if !s.IsList() {
			values[key] = nil
		}
		values[key] = append(values[key], value)
		if value == "" {
			s.Clear()
		} else if err := s.Set(values[key]...); err != nil {
			t.Fatal(err)
		}
	}
	return c
}

// shared keeps the real data sets and their optima from test to test.
var shared Runner

func run(t testing.TB, text string) (*Result, []Row) {
	t.Helper()
	var rows []Row
	result, err := shared.Run(t.Context(), configure(t, text), func(r Row) { rows = append(rows, r) })
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return result, rows
}

func outcome(t testing.TB, text string) Outcome {
	t.Helper()
	result, _ := run(t, text)
	return result.Runs[0]
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

// long marks a test that is mostly arithmetic, which the race detector would take minutes over.
func long(t *testing.T) {
	if testing.Short() {
		t.Skip("a long run on real data")
	}
	oneCore(t)
}

// oneCore keeps a test of many small runs off the core that other packages' tests are using.
func oneCore(t *testing.T) {
	before := runtime.GOMAXPROCS(1)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}
