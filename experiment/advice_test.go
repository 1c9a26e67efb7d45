package experiment

import (
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

func TestNotesNameTheRealCause(t *testing.T) {
	const uneven = "graph=star nodes=20 partition=dirichlet:alpha=0.05 "
	for setting, want := range map[string]string{
		"algo=daccgd drop=1":             "no message arrived",
		"algo=daccgd drop=0.2":           "consensus=ratio",
		"algo=daccgd:batch=2":            "batch=2",
		"algo=diging:step=50/L drop=0.1": "step=tuned",
		"algo=dgd:batch=1000":            "DGD's floor",
		uneven + "algo=mudag:rounds=1":   "try rounds=",
		"algo=extra:step=50/L":           "step=tuned",
		"algo=diging dynamics=static timing=deadline:wait=5ms stragglers=slowdown=10":                       "longer wait=",
		"algo=daccgd:rounds=1 graph=complete nodes=4 l2=0 data=synthetic:condition=1000,rows=200 iters=300": "",
	} {
		var notes []string
		for _, note := range outcome(t, "iters=600 "+setting).Notes {
			if !strings.Contains(note, "not proven") {
				notes = append(notes, note)
			}
		}
		if want == "" && notes != nil || !strings.Contains(strings.Join(notes, "\n"), want) {
			t.Errorf("%s: notes %q, want %q", setting, notes, want)
		}
	}
}

func TestLateGrowthIsDivergence(t *testing.T) {
	var h history
	for k := range 100 {
		h.add(Row{Iteration: k, Gap: max(1/float64(1+k*k*k), float64(k-96))})
	}
	if !h.endedWorse() {
		t.Errorf("a gap that goes from 1 to %v", h.last.Gap)
	}
}

// On cadata some nodes' L_i is many times the mean, which 5 rounds on these networks do not tame.
func TestDefaultRoundsAreStableOnUnevenData(t *testing.T) {
	long(t)
	problem := "scale=standard l2=1e-2 nodes=20 iters=250 algo=daccgd algo=mudag data=" + outside.Data(t, "cadata")
	for _, network := range []string{
		" graph=star", " graph=star nodes=50", " graph=star partition=dirichlet:alpha=0.1", " graph=ring dynamics=dropout",
		" iters=100 nodes= slot=3600 contacts=" + outside.Data(t, "InVS13.dat"),
	} {
		result, rows := run(t, problem+network)
		// DAccGD is to end on a floor, well below its start and no higher than halfway through.
		halfway := rows[result.Runs[0].Iterations/2].Gap
		if daccgd, mudag := result.Runs[0], result.Runs[1]; !(daccgd.Gap < min(rows[0].Gap/20, 1.5*halfway) && mudag.Gap < 1e-6) {
			t.Errorf("%s: %s ends at %g, and %s at %g", network, daccgd.Spec, daccgd.Gap, mudag.Spec, mudag.Gap)
		}
	}
}
