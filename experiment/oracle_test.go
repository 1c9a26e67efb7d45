package experiment

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

// The files in testdata/oracle come from the NumPy reference; make.sh there remakes them.

var oracleNetworks = []string{"static", "changing", "window"}

func oracleProblem(t *testing.T, data, network string) string {
	text := " nodes= l2=1e-2 contacts=testdata/oracle/" + network + ".txt data="
	switch data {
	case "small":
		return text + "testdata/oracle/small.txt"
	case "cadata":
		return text + outside.Data(t, data) + " scale=standard"
	}
	return text + outside.Data(t, data)
}

func oracleLines(t *testing.T, name string) [][]string {
	text, err := os.ReadFile("testdata/oracle/" + name)
	if err != nil {
		t.Fatal(err)
	}
	lines, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return lines[1:]
}

// matches compares with a line of method, iteration, rounds, and then those figures.
func matches(line []string, row Row, figures ...float64) bool {
	same := slices.Equal(line[:3], []string{row.Method, fmt.Sprint(row.Iteration), fmt.Sprint(row.Rounds)})
	for j, got := range figures {
		want, _ := strconv.ParseFloat(line[3+j], 64)
		same = same && near(got, want, 1e-9)
	}
	return same
}

func TestTracesMatchTheReference(t *testing.T) {
	const methods = `algo=daccgd:rounds=5 algo=dgd:step=0.05 algo=extra:step=0.05 algo=diging:step=0.02
		algo=mudag:rounds=5 algo=apm-c:pace=0.05,beta=100 iters=200 every=25`
	for _, data := range []string{"small", "a9a", "cadata"} {
		for _, network := range oracleNetworks {
			t.Run(data+"/"+network, func(t *testing.T) {
				_, rows := run(t, methods+oracleProblem(t, data, network))
				lines := oracleLines(t, data+"-"+network+".csv")
				if len(lines) != len(rows) {
					t.Fatalf("%d rows against the reference's %d", len(rows), len(lines))
				}
				for i, row := range rows {
					if !matches(lines[i], row, row.Objective, row.Gap, row.Consensus) {
						t.Fatalf("got %+v, want %v", row, lines[i])
					}
				}
			})
		}
	}
}

func TestPlansMatchTheReference(t *testing.T) {
	for _, data := range []string{"a9a", "cadata"} {
		for _, network := range oracleNetworks {
			t.Run(data+"/"+network, func(t *testing.T) {
				plan, err := shared.Plan(t.Context(), configure(t, "eps=1e-8"+oracleProblem(t, data, network)))
				if err != nil {
					t.Fatal(err)
				}
				var got map[string]any
				var want map[string]float64
				ours, _ := json.Marshal(plan)
				theirs, _ := os.ReadFile("testdata/oracle/" + data + "-" + network + ".json")
				if json.Unmarshal(ours, &got) != nil || json.Unmarshal(theirs, &want) != nil || len(want) != 10 {
					t.Fatal("unreadable plan")
				}
				for key, value := range want {
					if v, _ := got[key].(float64); !(math.Abs(v-value) <= 1e-6*value) {
						t.Errorf("%s is %v, not %v", key, got[key], value)
					}
				}
			})
		}
	}
}

func TestDAccGDReachesThePublishedOptima(t *testing.T) {
	long(t)
	for _, c := range []struct {
		data, flags string
		optimum     float64
	}{
		{"a9a", "l2=1e-2", 0.3727237468639375},
		{"a9a", "l2=1e-4", 0.32450692471391596},
		{"w8a", "l2=1e-4", 0.14239859065505617},
	} {
		result, _ := run(t, "nodes=5 iters=10000 eps=5e-11 every=50 algo=daccgd:rounds=30 "+c.flags+" data="+outside.Data(t, c.data))
		if !near(result.Problem.FStar, c.optimum, 1e-11) || !near(result.Runs[0].Objective, c.optimum, 1e-10) {
			t.Errorf("%s %s: f* = %v and DAccGD reached %v; published %v", c.data, c.flags, result.Problem.FStar, result.Runs[0].Objective, c.optimum)
		}
	}
}

// The figures that a run in matrix form gave, to their two digits.
func TestWithoutStrongConvexity(t *testing.T) {
	long(t)
	_, rows := run(t, "algo=daccgd:rounds=10 iters=2000 every=250"+oracleProblem(t, "a9a", "changing")+" l2=0")
	for k, want := range map[int]float64{250: 8.1e-4, 500: 2.3e-4, 1000: 6.7e-5, 2000: 1.6e-5} {
		if gap := rows[k/250].Objective - 0.3226207131581337; math.Abs(gap/want-1) > 0.04 {
			t.Errorf("the gap at %d is %.3g, not %g", k, gap, want)
		}
	}
}

func TestCompositeReachesElasticNet(t *testing.T) {
	o := outcome(t, "algo=daccgd:rounds=20 iters=1000 every=1000"+oracleProblem(t, "cadata", "changing")+" l2=1e-3 l1=0.02")
	if !near(o.Objective, 0.2376999273936957, 1e-14) { // scikit-learn's
		t.Errorf("reached %v", o.Objective)
	}
}

func TestLaterMethodsConvergeOnTheirDefaults(t *testing.T) {
	long(t)
	for _, data := range []string{"heart_scale", "cadata scale=standard"} {
		name, _, _ := strings.Cut(data, " ")
		problem := " nodes=10 l2=0.1 eps=1e-10 iters=30000 every=50 data=" + outside.Data(t, name) + data[len(name):]
		for _, setting := range []string{
			"algo=acc-gt", "algo=adom+", "algo=opapc dynamics=static", "algo=nids dynamics=static", "algo=push-diging directed=true",
			"algo=asy-sonata dynamics=static drop=0.2 timing=async latency=exponential:mean=1ms",
			"algo=asy-sonata dynamics=static timing=async latency=1ms compute=1ms",
			"algo=asy-sonata graph=complete timing=free latency=4ms iters=60000",
			"algo=asy-sonata dynamics=static drop=0.2 timing=free compute=exponential:mean=1ms directed=true",
		} {
			o := outcome(t, problem+" "+setting)
			if o.Status != "converged" || slices.ContainsFunc(o.NoteFacts, func(n note.Note) bool { return n.Kind != note.Piloted }) {
				t.Errorf("%s on %s: %s at %g, %q", setting, name, o.Status, o.Gap, o.Notes)
			}
		}
	}
}
