package sweep

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

func searchOf(t *testing.T, words string) *Sweep {
	t.Helper()
	s, err := parse("--eps=1e-6 --algo=extra --timing=async --breaking-point="+words, 1)
	if err != nil {
		t.Fatalf("%s: %v", words, err)
	}
	return s
}

func sizeAt(s *Sweep, rung int) float64 {
	sizes, _, _ := Sizes(s.Breaking.Value(rung))
	return sizes[0]
}

// searchWith searches a method that holds wherever holds says so, and counts the runs.
func searchWith(t *testing.T, s *Sweep, holds func(size float64) bool) (_ Search, runs int) {
	t.Helper()
	results, done, err := s.follow(Run{}, func(r Run) (*Result, error) {
		runs++
		o := Outcome{Verdict: record.VerdictStalled}
		if holds(sizeAt(s, r.Rung)) {
			o.Verdict = record.VerdictReached
		}
		return &Result{Run: r, Outcomes: []Outcome{o}}, nil
	})
	if !done || err != nil {
		t.Fatalf("%s: done is %v, with %v", s.Breaking, done, err)
	}
	return newSearch(Run{}, results), runs
}

func TestASearchBracketsAnyLimitWithin14Runs(t *testing.T) {
	for _, c := range []struct {
		words      string
		low, high  float64
		log, whole bool
	}{
		{"drop=0:1", 0, 1, false, false},
		{"drop=0.1:0.333", 0.1, 0.333, false, false},
		{"extra.step=0.1/L:4/L", 0.1, 4, false, false},
		{"latency=0:70ms", 0, 0.07, false, false},
		{"latency=1ms:100ms", 0.001, 0.1, true, false},
		{"bandwidth=1e9:1e3", 1e9, 1e3, true, false},
		{"l2=1:1e-20", 1, 1e-20, true, false},
		{"timing.staleness=0:3", 0, 3, false, true},
		{"timing.staleness=0:99", 0, 99, false, true},
		{"timing.staleness=0:777", 0, 777, false, true},
		{"nodes=5000:2", 5000, 2, true, true},
	} {
		s := searchOf(t, c.words)
		for share := 0.0007; share < 1; share += 0.003 {
			limit := c.low + share*(c.high-c.low)
			if c.log {
				limit = c.low * math.Pow(c.high/c.low, share)
			}
			within := func(size float64) bool { return size < limit == (c.low < c.high) }
			search, runs := searchWith(t, s, within)
			holds, fails := sizeAt(s, search.Holds().Rung), sizeAt(s, search.Fails.Rung)
			allowed := 0.02 * math.Abs(c.high-c.low)
			if c.log {
				allowed = 0.05 * min(holds, fails)
			}
			if c.whole {
				allowed = max(allowed, 1)
			}
			fractional := c.whole && (holds != math.Trunc(holds) || fails != math.Trunc(fails))
			if runs > 14 || !within(holds) || within(fails) || math.Abs(fails-holds) > allowed*(1+1e-9) || fractional || search.Again != nil {
				t.Fatalf("%s with the limit %g: holds %g, fails %g, after %d runs", c.words, limit, holds, fails, runs)
			}
		}
	}
}

func TestASearchGivesTheFirstFailure(t *testing.T) {
	s := searchOf(t, "drop=0:1")
	for want, holds := range map[string]func(float64) bool{
		"1,,":          func(float64) bool { return true },
		",0,":          func(float64) bool { return false },
		",0,0.4":       func(p float64) bool { return p > 0.3 },
		"0.3,0.32,0.6": func(p float64) bool { return p < 0.31 || 0.5 < p && p < 0.9 },
	} {
		search, _ := searchWith(t, s, holds)
		if r := s.Breaking; fmt.Sprintf("%s,%s,%s", r.Cell(search.Holds()), r.Cell(search.Fails), r.Cell(search.Again)) != want {
			t.Errorf("got %+v, want %s", search, want)
		}
	}
}

func TestARunOfASearchHasOneMethodUnderItsOwnLabel(t *testing.T) {
	s := searchOf(t, "timing.staleness=9:0 --algo=extra:batch=2 extra.step=1,tuned")
	c, labels, err := s.Config(Run{Cell: 1, Method: 1, Rung: 2})
	if err != nil || !c.Hold || c.Timing != "async:staleness=7" || !slices.Equal(labels, []string{"extra:batch=2"}) ||
		!slices.Equal(c.Algo, []string{"extra:step=tuned,batch=2,label=extra:batch=2"}) {
		t.Errorf("%+v, %q, %v", c, labels, err)
	}
}
