package experiment

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

// Following the advice must lower the nodes' gap tenfold.
func TestAdviceIsRight(t *testing.T) {
	long(t)
	heart := "nodes=20 l2=0.01 graph=regular dynamics=static iters=600 every=5 data=" + outside.Data(t, "heart_scale") + " "
	const slow, small = "latency=exponential:mean=2ms compute=1ms ", "iters=600 "
	const lossyStar = "data=synthetic:rows=320,features=5,condition=100 l2=0.001 partition=sorted nodes=16 graph=star dynamics=dropout drop=0.4 latency=lognormal:median=2ms compute=1ms measure=nodes iters=500 seed=30 "
	const unevenChurn = "data=quadratic:kappa=1000,kappa-local=30000,features=5 nodes=20 graph=regular dynamics=static churn=up=2000,down=200 iters=2500 seed=6 "
	for setting, cause := range map[string]string{
		heart + slow + "stragglers=fraction=0.1,slowdown=300 timing=deadline algo=daccgd": "fall behind",
		lossyStar + "timing=deadline:wait=5ms algo=daccgd:consensus=warm":                 "fall behind",                // the hub
		heart + slow + "stragglers=fraction=0.1,slowdown=10 timing=deadline algo=daccgd":  "move the network's average", // these keep up
		heart + slow + "timing=async algo=apm-c":                                          "move the network's average",
		heart + slow + "timing=async:staleness=1 algo=diging":                             "move the network's average",
		heart + "churn=up=200,down=20 algo=daccgd":                                        "churn",
		heart + "drop=0.1 algo=acc-gt iters=1000":                                         "move the network's average",
		heart + "timing=free latency=10ms algo=daccgd":                                    "move the network's average",
		heart + "churn=up=50,down=10 l2=0.05 algo=dgd":                                    "churn",
		heart + "timing=free latency=20ms algo=daccgd:consensus=warm,rounds=5":            "too few",
		heart + "algo=daccgd": "number of rounds",
		heart + "timing=async:staleness=1 latency=1us compute=1s algo=extra": "a short wait",
		unevenChurn + "algo=daccgd":                                                      "goes on alone",
		unevenChurn + "algo=daccgd:consensus=warm":                                       "goes on alone",
		small + "dynamics=static event=crash:nodes=3,at=50,for=20 algo=diging":           "move the network's average",
		small + "dynamics=static event=leave:nodes=3,at=50 algo=admm":                    "still remember",
		small + "dynamics=static event=leave:nodes=3,at=50 algo=daccgd":                  "move the network's average",
		small + "dynamics=static drop=0.5 algo=daccgd:consensus=warm,forget=3":           "only silent",
		small + "dynamics=static drop=0.5 event=leave:nodes=3,at=50 algo=admm:forget=3":  "only silent",
		small + "drop=0.2 algo=dgd":                                                      "move the network's average",
		small + "drop=0.2 algo=push-diging directed=true":                                "move the network's average",
		small + "algo=daccgd:batch=2":                                                    "noisy",
		small + "algo=diging:step=50/L drop=0.1":                                         "step is too long",
		small + "algo=dgd":                                                               "a fixed step",
		small + "graph=star nodes=20 partition=dirichlet:alpha=0.05 algo=mudag:rounds=1": "too few",
	} {
		before, named := outcome(t, setting), false
		for _, n := range before.NoteFacts {
			flags := n.Try()
			if flags == "" {
				continue
			}
			named = named || strings.Contains(n.Words(), cause)
			followed := setting
			if strings.Contains(flags, "--algo") {
				followed = regexp.MustCompile(`algo=\S+`).ReplaceAllString(setting, "")
			}
			for pair := range slices.Chunk(strings.Fields(flags), 2) {
				followed += fmt.Sprintf(" %s=%s", strings.TrimPrefix(pair[0], "--"), pair[1])
			}
			if after := outcome(t, followed).NodeGap.Value; !(after < min(before.NodeGap.Value, 1)/10) {
				t.Errorf("%s: %q takes the gap from %g to %g", setting, n, before.NodeGap.Value, after)
			}
		}
		if !named {
			t.Errorf("%s: notes %q, want %q", setting, before.Notes, cause)
		}
	}
}

func TestNoAdviceWithoutACause(t *testing.T) {
	for _, setting := range []string{
		"algo=daccgd:rounds=1 graph=complete nodes=4 l2=0 data=synthetic:condition=1000,rows=200 iters=300",
		"algo=extra:consensus=flow,step=0.001/L drop=0.1 iters=300",
		"algo=diging:step=0.001/L drop=0.1 iters=300",
		"algo=asy-sonata:step=1/L drop=0.1 event=leave:nodes=3,at=5 iters=900",
		"algo=extra dynamics=static event=cut:nodes=0-3,at=5 iters=600",
		"algo=admm:rho=0.1 timing=async latency=1us compute=exponential:mean=1s",
	} {
		if notes := outcome(t, setting).Notes; strings.Contains(strings.Join(notes, ""), ": try ") {
			t.Errorf("%s: %q", setting, notes)
		}
	}
}

func TestEachThingIsSaidOnce(t *testing.T) {
	var notes []string
	runner := Runner{OnNote: func(note string) { notes = append(notes, note) }}
	if _, err := runner.Run(t.Context(), configure(t, "iters=600 dynamics=static drop=0.2 algo=extra algo=diging algo=daccgd"), nil); err != nil {
		t.Fatal(err)
	}
	if len(notes) != 2 || !strings.HasPrefix(notes[0], "extra, diging, daccgd: not proven") ||
		!strings.HasSuffix(notes[1], "try --algo extra:consensus=flow --algo diging:consensus=flow --algo daccgd:consensus=warm") {
		t.Errorf("%q", notes)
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

func TestAdviceFitsTheRun(t *testing.T) {
	for _, c := range []struct{ setting, has, lacks string }{
		{"nodes=8 l2=0.1 algo=opapc dynamics=static timing=free drop=0.2 iters= until=600ms", "--until 0s --iters", "never"},
		{"iters=600 dynamics=static drop=0.2 algo=extra algo=extra:consensus=flow,step=100", "try --algo extra:consensus=flow", "compare"},
		{"iters=600 dynamics=static drop=0.2 algo=extra algo=extra:consensus=flow", "compare extra-flow", "try"},
		{"iters=600 algo=diging timing=deadline:wait=20ms latency=exponential:mean=10ms stragglers=fraction=0.2,slowdown=1.01", "average", "fall behind"},
		{"data=quadratic:kappa=1000,kappa-local=30000,features=5 nodes=20 graph=regular dynamics=static churn=up=2000,down=200 iters=2500 seed=6 algo=daccgd", "offline=pause", "rounds="},
		{"iters=600 churn=up=50,down=10 algo=dgd algo=daccgd:consensus=warm,rounds=4", "try --algo daccgd:consensus=warm", "compare"},
		{"iters=600 until=1h compute=1ms algo=dgd", "--until 8h0m0s --iters 4800", "never"},
	} {
		result, _ := run(t, c.setting)
		notes := strings.Join(result.Runs[0].Notes, "\n")
		if !strings.Contains(notes, c.has) || strings.Contains(notes, c.lacks) {
			t.Errorf("%s: %s", c.setting, notes)
		}
	}
}

func TestTwoRowsGiveNoVerdictOnAFloor(t *testing.T) {
	for every, want := range map[string]record.Verdict{"600": "", "1": record.VerdictStalled} {
		if o := outcome(t, "algo=dgd iters=600 every="+every); o.Verdict != want {
			t.Errorf("every %s: %q, not %q", every, o.Verdict, want)
		}
	}
}
