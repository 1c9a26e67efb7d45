package script_test

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

const examples = "../../examples/scripts/"

// save writes a script, and returns its path.
func save(t *testing.T, source string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.star")
	if err := os.WriteFile(path, []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func small(method string) experiment.Config {
	c := experiment.DefaultConfig()
	c.Data = "synthetic:rows=60,features=5"
	c.L2 = 0.1
	c.Nodes = 6
	c.Graph = "ring"
	c.Dynamics = "static"
	c.Iters = 30
	c.Every = 1
	c.Algo = []string{method}
	return c
}

var timings = []string{"sync", "deadline:wait=2ms", "async:staleness=2", "free:tick=2ms"}

func faulty(method, timing string) experiment.Config {
	c := small(method)
	c.Timing = timing
	c.Latency = "exponential:mean=2ms"
	c.Compute = "exponential:mean=1ms"
	c.Drop = "0.1"
	return c
}

func trace(t *testing.T, c experiment.Config) (rows []experiment.Row) {
	t.Helper()
	if _, err := new(experiment.Runner).Run(t.Context(), c, func(r experiment.Row) { rows = append(rows, r) }); err != nil {
		t.Fatal(err)
	}
	return rows
}

func last(t *testing.T, c experiment.Config) experiment.Row {
	t.Helper()
	rows := trace(t, c)
	return rows[len(rows)-1]
}

// checkSame compares a run with that of another method under the same settings.
func checkSame(t *testing.T, c experiment.Config, other string) {
	t.Helper()
	method := c.Algo[0]
	ours := trace(t, c)
	c.Algo = []string{other}
	theirs := trace(t, c)
	if len(ours) != c.Iters+1 || len(theirs) != len(ours) {
		t.Fatalf("%s, %s: %d rows and %d", method, c.Timing, len(ours), len(theirs))
	}
	counts := func(r experiment.Row) []int64 { return []int64{r.Gradients, r.Rounds, r.Messages, r.Bytes} }
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }
	for i, a := range ours {
		b := theirs[i]
		agree := near(a.Objective, b.Objective) && near(a.Distance.Value, b.Distance.Value) && near(a.Consensus, b.Consensus)
		if !agree || a.Time != b.Time || !slices.Equal(counts(a), counts(b)) {
			t.Fatalf("%s, %s:\n%+v\nand %s has\n%+v", method, c.Timing, a, other, b)
		}
	}
}

var twins = []struct {
	script, builtIn string
	consensuses     []string
}{
	{examples + "accelerated.star:rounds=3", "daccgd:rounds=3", []string{"gossip", "flow", "warm"}},
	{examples + "momentum.star:beta=0,step=0.2/L", "diging:step=0.2/L", []string{"gossip", "flow"}},
	{"testdata/extra.star:step=0.3/L", "extra:step=0.3/L", []string{"gossip", "flow"}},
}

func TestScriptsMatchTheBuiltInMethodsUnderEachTimingWithLoss(t *testing.T) {
	for _, twin := range twins {
		for _, consensus := range twin.consensuses {
			for _, timing := range timings {
				option := ",consensus=" + consensus
				checkSame(t, faulty(twin.script+option, timing), twin.builtIn+option)
			}
		}
	}
}

func TestScriptsMatchTheBuiltInMethodsUnderEvents(t *testing.T) {
	for _, twin := range twins {
		for _, timing := range timings {
			const options = ",consensus=flow,forget=3"
			c := faulty(twin.script+options, timing)
			c.Event = []string{"crash:nodes=1,at=5,for=6", "pause:nodes=3,at=8,for=6", "leave:nodes=4,at=20"}
			checkSame(t, c, twin.builtIn+options)
		}
	}
}

func TestRoundsThatDependOnKCannotKeepInStepWithAStoppedNode(t *testing.T) {
	for _, method := range []string{examples + "near-dgd-plus.star", save(t, around("", "s.x = g if k % 2 else mix(g)"))} {
		c := small(method)
		c.Event = []string{"pause:nodes=3,at=8,for=6"}
		if err := new(experiment.Runner).Check(t.Context(), c); !usage.Is(err) || !strings.Contains(err.Error(), "keep in step") {
			t.Errorf("%s: %v", method, err)
		}
	}
}

func TestAScriptTakesTheOptionsOfEveryMethod(t *testing.T) {
	for _, options := range []string{
		",consensus=ratio", ",consensus=fastmix", ",consensus=choco,compress=random-k,keep=0.5", ",batch=2,growth=1.01", ",batch=2,estimator=saga",
	} {
		checkSame(t, small(twins[0].script+options), twins[0].builtIn+options)
	}
}

func TestSeveralMixesAndGradientsMakeExtragradient(t *testing.T) {
	path := save(t, `
step = option("step", 1 / (3 * L))
def start(s):
    s.x = zeros()
def iterate(s, k):
    at = s.x
    for _ in range(2):
        at = mix(s.x - step * grad(at), rounds=3)
    s.x = at
`)
	checkSame(t, faulty(path, "sync"), "extragradient:rounds=3")
}

func TestALoopOfLocalStepsMakesLED(t *testing.T) {
	path := save(t, `
steps = option("steps", 5)
def start(s):
    s.x, s.y = zeros(), zeros()
def iterate(s, k):
    p = s.x
    for _ in range(steps):
        p -= grad(p) / L + s.y / steps
    s.x = (p + mix(p)) / 2
    s.y += p - s.x
`)
	checkSame(t, faulty(path+":steps=3", "free:tick=2ms"), "led:steps=3,step=1/L")
}

func TestRoundsThatGrowMakeAPMC(t *testing.T) {
	path := save(t, `
root = sqrt(mu / L)
def start(s):
    s.x, s.before = zeros(), zeros()
def iterate(s, k):
    y = s.x + (1 - root) / (1 + root) * (s.x - s.before)
    z = y - grad(y) / L
    omega = L * pow(1 - root, k)
    s.x, s.before = (omega * z + 100 * mix(z, rounds=ceil(k / 4))) / (omega + 100), s.x
`)
	checkSame(t, faulty(path, "async:staleness=2"), "apm-c:pace=0.25,consensus=gossip")
}

// twoMixes is gradient tracking as its papers write it, with a gradient in start and one after the last mix.
const twoMixes = `
def start(s):
    s.x = zeros()
    s.g = grad(s.x)
    s.y = s.g
def iterate(s, k):
    s.x = mix(s.x) - 0.05 / L * s.y
    y = mix(s.y)
    g = grad(s.x)
    s.y, s.g = y + g - s.g, g
`

func TestWorkInStartAndAfterTheLastMixIsCountedAndTakesTime(t *testing.T) {
	c := small(save(t, twoMixes))
	c.Latency = "10ms"
	c.Compute = "1ms"
	got := last(t, c)
	if got.Gradients != 31 || got.Rounds != 60 || got.Bytes != 60*12*5*8 || math.Abs(got.Time-0.631) > 1e-12 {
		t.Errorf("30 iterations end with %+v", got)
	}
	c.Algo = []string{"diging:step=0.05/L"}
	if want := last(t, c); math.Abs(got.Objective-want.Objective) > 1e-12 {
		t.Errorf("the objective is %v, and DIGing's is %v", got.Objective, want.Objective)
	}
}

// Flows are exact under any timing, but only if x is never averaged with a neighbour's y.
func TestLateMessagesOfOneMixDoNotEnterAnother(t *testing.T) {
	path := save(t, twoMixes)
	for _, timing := range timings {
		c := faulty(path+":consensus=flow", timing)
		c.Iters = 2000
		c.Every = 2000
		if got := last(t, c); !(got.Distance.Value < 1e-12) {
			t.Errorf("%s: the distance is %g", timing, got.Distance.Value)
		}
	}
}

func TestANoteNamesAMixWhoseFlowsAreNeverRepaid(t *testing.T) {
	for body, want := range map[string]bool{
		"s.x = mix(g) if k < 3 else mix(s.x - g)": true,
		"s.x = mix(g if k < 3 else s.x - g)":      false,
		"s.x = mix(g) if k % 50 else mix(s.x)":    false,
	} {
		var notes string
		runner := experiment.Runner{OnNote: func(note string) { notes += note }}
		if _, err := runner.Run(t.Context(), faulty(save(t, around("", body))+":consensus=flow", "sync"), nil); err != nil {
			t.Fatal(err)
		}
		if strings.Contains(notes, "never repay") != want || want && !strings.Contains(notes, "line 6 is not used after k = 2") {
			t.Errorf("%s\nhas the notes: %s", body, notes)
		}
	}
}

// sometimes has iterations with no mix, with no gradient, and with mixes of two widths.
const sometimes = `
def start(s):
    s.x, s.m, s.total = zeros(), zeros(), 0
def iterate(s, k):
    if k % 4 != 1:
        s.m = 0.5 * s.m + grad(s.x)
        s.total += norm(s.m)
        s.x -= s.m / (L + s.total)
    if k % 4 == 0:
        s.x, s.m = mix(s.x, s.m, rounds=2)
    s.x = mix(s.x, rounds=k % 2 == 0)
`

func TestAnIterationNeedsNoMixAndNoGradient(t *testing.T) {
	path := save(t, sometimes)
	for _, timing := range timings {
		c := small(path) // with no delays, so that all nodes are in the same iteration
		c.Timing = timing
		c.Iters = 40
		if got := last(t, c); got.Gradients != 30 || got.Rounds != 40 {
			t.Errorf("%s: %d gradients and %d rounds", timing, got.Gradients, got.Rounds)
		}
	}
}

func TestAResumedScriptGivesTheSameBytes(t *testing.T) {
	methods := []string{
		twins[0].script + ",consensus=warm", twins[1].script + ",consensus=flow", twins[2].script,
		save(t, twoMixes), save(t, sometimes) + ":consensus=flow",
	}
	for _, timing := range timings {
		c := faulty("", timing)
		c.Algo = slices.Clone(methods)
		c.Algo[4] += ",label=sometimes"
		want := []byte(record.TraceHeader)
		for _, row := range trace(t, c) {
			want = record.AppendRow(want, row)
		}
		var runner experiment.Runner
		c.Iters = 13
		c.Out = t.TempDir()
		if _, err := runner.Run(t.Context(), c, nil); err != nil {
			t.Fatal(err)
		}
		runner.OnNote = func(note string) {
			if strings.Contains(note, "going back") {
				t.Errorf("%s: %s", timing, note)
			}
		}
		if _, err := runner.Resume(t.Context(), experiment.Config{Out: c.Out, Iters: 30}, nil); err != nil {
			t.Fatal(err)
		}
		if got, err := os.ReadFile(filepath.Join(c.Out, record.TraceFile)); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: the resumed trace differs (%v)", timing, err)
		}
	}
}

func TestTuningPassesOverAValueThatTheScriptCannotTake(t *testing.T) {
	path := save(t, around(`beta = option("beta", 0.5)`, "s.x = mix(s.x - 0.01 / (1 - beta) / L * g)"))
	if tuned, plain := last(t, small(path+":beta=tuned")), last(t, small(path)); !(tuned.Gap < plain.Gap) {
		t.Errorf("the gap is %g when tuned, and %g when not", tuned.Gap, plain.Gap)
	}
}

func TestNearDGDPlusIsExact(t *testing.T) {
	c := small(examples + "near-dgd-plus.star")
	c.Iters = 100
	if got := last(t, c); got.Rounds != 100*101/2 || !(got.Gap < 1e-12) {
		t.Errorf("it ends with %+v", got)
	}
}
