package sweepreport

import (
	"fmt"
	"math"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// searched is a study of drop=0:1 in which each seed holds up to the given loss in percent, and then
// has the verdict. A negative loss fails at once. Seed i pays 100(i+1) gradients at any loss.
func searched(t *testing.T, verdict record.Verdict, losses ...int) *study {
	dir := t.TempDir()
	stored := &sweep.Sweep{
		Format: record.Format, Seeds: len(losses), Settings: map[string][]string{"seed": {"1"}, "algo": {"m"}},
		Breaking: &sweep.Range{Key: "drop", Low: "0", High: "1"},
	}
	if err := record.WriteJSON(dir+"/"+record.SweepFile, stored); err != nil {
		t.Fatal(err)
	}
	read, err := sweep.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	all := &sweep.Results{Sweep: read}
	for i, loss := range losses {
		run := func(loss int, verdict record.Verdict) *result {
			o := outcome{Method: "m", Verdict: verdict, Reached: &record.Row{Gradients: int64(100 * (i + 1))}}
			r := &result{Run: sweep.Run{Repeat: i, Rung: loss / 2}, Eps: 1e-6, Outcomes: []outcome{o}}
			all.Finished = append(all.Finished, r)
			return r
		}
		search := sweep.Search{Run: sweep.Run{Repeat: i}}
		if loss > 0 {
			search.Held = append(search.Held, run(0, record.VerdictReached))
		}
		if loss >= 0 {
			search.Held = append(search.Held, run(loss, record.VerdictReached))
		}
		if loss < 100 {
			search.Fails = run(loss+2, verdict)
		}
		all.Searches = append(all.Searches, search)
	}
	s := newStudy(all)
	return s
}

func TestTheAnswerIsTheValueThatMostSeedsHold(t *testing.T) {
	for _, c := range []struct {
		losses []int
		want   string
	}{
		{[]int{88, 84, 86, 88, 86, 88}, "m holds up to 86% loss (84% to 88% over 6 seeds), and then diverges."},
		{[]int{14}, "m holds up to 14% loss, and then diverges."},
		{[]int{0, 0}, "m holds at 0% loss (with each of 2 seeds) but not at 2%: it diverges."},
		{[]int{100, 60, 100}, "m holds up to 100% loss (60% to 100% over 3 seeds), where the range ends."},
		{[]int{100, 60}, "m holds up to 60% loss (60% to 100% over 2 seeds), and then diverges (1 seed)."},
		{[]int{-2, 40, -2}, "m does not hold at 0% loss (none to 40% over 3 seeds), where the range starts: it diverges."},
	} {
		if got := searched(t, record.VerdictDiverged, c.losses...).answers()[0]; got != c.want {
			t.Errorf("%v: %s", c.losses, got)
		}
	}
}

func TestAMethodThatHoldsAgainIsNamed(t *testing.T) {
	s := searched(t, record.VerdictStalled, 30, 50)
	s.groups[0].searches[1].Again = &result{Run: sweep.Run{Rung: 40}}
	if got := s.searchWarnings(); len(got) != 1 || got[0] != "m fails at 52% loss but holds later, at 80% (seed 2). The first failure is given." {
		t.Errorf("%q", got)
	}
}

func TestAStallAtTheEndOfTheBudgetIsInDoubt(t *testing.T) {
	for reached, want := range map[int]int{20: 0, 45: 1} {
		s := searched(t, record.VerdictStalled, 30)
		search := s.groups[0].searches[0]
		search.Fails.Outcomes[0].Summary.Delivered = 1
		held := &search.Holds().Outcomes[0]
		held.Reached.Iteration, held.Last.Iteration = reached, 100
		if got := s.searchWarnings(); len(got) != want {
			t.Errorf("ε at iteration %d of 100: %q", reached, got)
		}
	}
}

func TestASeedThatHasFailedStaysInTheMedianCost(t *testing.T) {
	for verdict, open := range map[record.Verdict]bool{record.VerdictStalled: false, record.VerdictFalling: true} {
		plot := searched(t, verdict, 20, 60, 80).searchGallery().Breaking[0].grid.Panels[0].(figure.Lines)
		curve := plot.Series[0]
		// At 60% the seeds cost ∞, 200 and 300.
		if got := fmt.Sprintf("%.0f", curve.Points); got != "[{0 200} {20 200} {60 300}]" || !math.IsInf(curve.High[2].Y, 1) {
			t.Errorf("the curve is %s, under %v", got, curve.High)
		}
		if curve.End.X != 60 || curve.End.Open != open || plot.Y.Label != "Gradients per node to ε = 1e-6" {
			t.Errorf("%s: it ends at %+v, on the axis %q", verdict, curve.End, plot.Y.Label)
		}
	}
}

func TestANumericSettingHasANumericAxis(t *testing.T) {
	for vary, want := range map[string]string{
		"drop=0,0.5,0.25":          "Loss (%) [0 50 25] log=false",
		"latency=1ms,1s":           "Latency (ms) [1 1000] log=true",
		"latency=0,30ms,3s":        "Latency (s) [0 0.03 3] log=true, with 0 at 0.001",
		"bandwidth=1e4,1e5":        "Bandwidth (bytes/s) [10000 100000] log=false",
		"extra.step=0.5/L,1/L":     "extra step (1/L) [0.5 1] log=false",
		"extra.step=0.5/L,1":       "",
		"bandwidth=off,1e5":        "",
		"latency=1ms,pareto:min=1": "",
	} {
		a, _ := sweep.ParseAxis(vary)
		var got string
		if r, numeric := rulerOf(a.Key, a.Values); numeric {
			got = fmt.Sprint(r.axis.Label, " ", r.at, " log=", r.axis.Log)
			if r.axis.FloorIsZero {
				got += fmt.Sprint(", with 0 at ", r.axis.Floor)
			}
		}
		if got != want {
			t.Errorf("%s: %s", vary, got)
		}
	}
}
