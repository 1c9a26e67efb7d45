package script_test

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/script"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// around makes a script whose first line is top, and in which body starts at line 6.
func around(top, body string) string {
	const frame = "%s\ndef start(s):\n    s.x, s.y, s.n = zeros(), zeros(), 0\ndef iterate(s, k):\n    g = grad(s.x)\n    %s\n"
	return fmt.Sprintf(frame, top, strings.ReplaceAll(body, "\n", "\n    "))
}

// afterThree returns s.x after three iterations of one node, whose gradient is always (3, −4).
func afterThree(t *testing.T, text string) []float64 {
	t.Helper()
	options, err := script.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	build, _, err := algo.Prepare(options, agreed.Facts{Nodes: 7, Dim: 2, LLocal: 5, LGlobal: 4, MuGlobal: 3, MuLocal: 2})
	if err != nil {
		t.Fatal(err)
	}
	m := build(algo.Node{Gradient: func(dst, _ []float64) { copy(dst, []float64{3, -4}) }})
	for k := 1; k <= 3; k++ {
		m.Begin(k)
		m.End()
	}
	return m.Iterate()
}

func TestArithmeticIsThatOfPythonAndNumPy(t *testing.T) {
	for body, want := range map[string][2]float64{
		"s.x = sign(g) + sign(0) + 10 * round(g - 0.5) * float(k)": {61, -121},
		"s.x += g":                                                                   {9, -12},
		"s.x = -g / 2 + 1":                                                           {-0.5, 3},
		"s.x = 12 / g - g * g":                                                       {-5, -19},
		"s.x = 1 - pow(g, 2)":                                                        {-8, -15},
		"s.x = g * dot(g, g) / norm(g)":                                              {15, -20},
		"s.x = g / max(1, norm(g))":                                                  {0.6, -0.8},
		"s.x = min(g, 0) + sqrt(abs(g))":                                             {math.Sqrt(3), -2},
		"s.x = (norm(g) < 1) * g + (norm(g) >= 5) * (g > 0)":                         {1, 0},
		"s.x = g % 5 + 10 * (g // 3)":                                                {13, -19},
		"s.x = floor(g / 2) + 10 * ceil(g / 8) + 100 * int(g / 3)":                   {111, -102},
		"s.x = 1 - 36 / g ** 2 * 2":                                                  {-7, -3.5},
		"s.x = -g ** 2 + (-g) ** 2 / 2":                                              {-4.5, -8},
		"s.x = g * 2 ** 3 ** 2 * 2 ** -k ** 2 * 4 ** -.5":                            {1.5, -2},
		"s.x = 2 * g @ g ** 2 * g + 30 % 7 ** 2":                                     {-192, 326},
		"v = s.x.copy()\nv += g\ns.x = 2 * v - s.x":                                  {18, -24},
		"v = s.x\nv += g\ns.x = v\nreturn s.x":                                       {9, -12},
		"n = s.n\nn += 1\ns.x = g * (n + s.n)":                                       {3, -4},
		"for k in range(2):\n    s.x += g if k == 0 else 0":                          {9, -12},
		"s.x = g * exp(log(k))":                                                      {9, -12},
		"s.x = g * (L + 10 * L_global + 100 * mu_global + mu / nodes * 7)":           {1041, -1388},
		"s.x, s.y = s.y, s.x + k * g":                                                {6, -8},
		"s.y += g\ns.x, s.y = s.y, s.x":                                              {6, -8},
		"old = s.x\ns.x += g\ns.x -= old":                                            {3, -4},
		"s.x = s.n * g\ns.n = k":                                                     {6, -8},
		"s.x += g * (1 if k == 1 else 10 if k != 3 else 100)":                        {333, -444},
		"if k == 1:\n    return\ns.x += g / (k - 1)":                                 {4.5, -6},
		"if k > 1 and not k % 2 or False:\n    s.x += g":                             {3, -4},
		"if k == 2:\n    v = g\nif k == 2:\n    s.x = v":                             {3, -4},
		"i = 0\nwhile i < 2:\n    i += 1\n    s.x += (1, 10)[i - 1] * g":             {99, -132},
		"def twice(v, by=2):\n    'A docstring.'\n    return by * v\ns.x = twice(g)": {6, -8},
	} {
		got := afterThree(t, save(t, around("", body)))
		if !(math.Hypot(got[0]-want[0], got[1]-want[1]) < 1e-12) {
			t.Errorf("%s\ngives %v, not %v", body, got, want)
		}
	}
}

func TestAnOptionWithAWholeDefaultTakesAnyNumber(t *testing.T) {
	source := "\ufeff" + strings.ReplaceAll(around(`a = option("my_gain", 1)`, "s.x = a * g"), "\n", "\r\n") // as Notepad saves it
	if got := afterThree(t, save(t, source)+":my_gain=-0.5"); got[0] != -1.5 {
		t.Errorf("s.x is %v", got)
	}
}

func checkRefused(t *testing.T, source, options, want string) {
	t.Helper()
	path := save(t, source)
	err := new(experiment.Runner).Check(t.Context(), small(path+options))
	place, advice, _ := strings.Cut(want, "…")
	if !usage.Is(err) || !strings.HasPrefix(err.Error(), path+": "+place) || !strings.Contains(err.Error(), advice) || strings.Contains(err.Error(), "\n") {
		t.Errorf("%s\ngives %v\nand not %s", source, err, want)
	}
}

func TestAMistakeInIterateIsRefusedWithItsLineAndTheWayOut(t *testing.T) {
	for body, want := range map[string]string{
		"s.x = s.x − g":                      "line 6…keyboard",
		"s.x = g ^ 2":                        "line 6…x ** 2",
		"s.x **= 2":                          "line 6…x = x ** 2",
		"s.x = g *~(g > 0)":                  "line 6…1 - c",
		"s.x = W @ s.x":                      "line 6…mix(x)",
		"s.x = g * (g.T @ g)":                "line 6…x @ y",
		"s.x = g * sum(g * g)":               "line 6…x @ y",
		"s.x = (g, -g)[k % 2]":               "line 6…if k % 2",
		"s.x = mix(norm(g)) * g":             "line 6…only vectors",
		"if 1 < k <= 5:\n    s.x = g":        "line 6…and k",
		"if k = 1:\n    s.x = g":             "line 6…k == 1",
		"s.x = g -\n    s.y":                 "line 6…several lines",
		"s.x = 2g":                           "line 6…its *",
		"s.x = g << 2":                       "line 6…no operator <<",
		"s.x = s.y = g":                      "line 6…one =",
		"if k == 1\n    s.x = g":             "line 6…colon",
		"s.x = g\n  s.y = g":                 "line 7…indentation",
		"if s.y is None:\n    s.x = g":       "line 6…k == 1",
		"if norm(g) < 1:\n    s.x = g":       "line 6…max(1, norm(g))",
		"s.x = g\nif s.n == 0:\n    s.n = 1": "line 7…not on s",
		"while norm(g) > 1:\n    g /= 2":     "line 6…max(1, norm(g))",
		"s.x = s.z":                          "line 6…s.z = zeros()",
		"s.z = g":                            "line 6…s.z = zeros()",
		"s.n = g":                            "line 6…a number in start",
		"s.x = None":                         "line 6…zeros()",
		"s.y = g":                            "line 4…never changes s.x",
		"s.x = np.zeros(3)":                  "line 6…write zeros()",
		"s.x = gard(s.x)":                    `line 6…did you mean "grad"`,
		"s.x = g * len(g)":                   "line 6…unknown name",
		"print('g', g)":                      "line 6…trace.csv",
		"s.x = g * g[0]":                     "line 6…whole vectors",
		"s.x = [0, 0]":                       "line 6…zeros()",
		"s.x = 2 (g)":                        "line 6…write *",
		"s.x = grad(0)":                      "line 6…takes a vector",
		"s.x = g * norm(g, 1)":               "line 6…norm(x)",
		"s.x = g\nmix(s.x)":                  "line 7…x = mix(x)",
		"s.x = s.x\n- g":                     "line 7…brackets",
		"s.x = mix(g, 5)":                    "line 6…rounds=5",
		"s.x = mix(g, T=5)":                  "line 6…rounds= and h=",
		"s.x = mix(g, g)":                    "line 6…x, y = mix(x, y)",
		"s.x, s.y = mix(g)":                  "line 6…one for each vector",
		"s.x = mix(g, rounds=1.5)":           "line 6…ceil",
		"s.x = mix(g, rounds=k / 2)":         "line 6: at k = 1…ceil",
		"s.x = mix(g, rounds=500 - k)":       "line 6: at k = 501…max(0",
		"s.x = mix(g, rounds=ceil(norm(g)))": "line 6…use k",
		"for i in range(k):\n    s.x = g":    "line 6…rounds=k",
		"s.x = g * (1 / (k - 1))":            "line 6: at k = 1…division by zero",
		"s.x = g / (k - 1)":                  "line 6: at k = 1…division by zero",
		"s.x = g / 0":                        "line 6…division by zero",
		"s.x = g * sqrt(-L)":                 "line 6…negative root",
		"if k > 1e9:\n    v = g\ns.x = v":    "line 8…every branch",
		"s.x = g * option('beta', 1)":        "line 6…top of the script",
	} {
		checkRefused(t, around("", body), "", want)
	}
}

// Each of these would run, and do something else than it does in a loop on NumPy.
func TestAHabitFromPythonThatWouldChangeTheNumbersIsRefused(t *testing.T) {
	for body, want := range map[string]string{
		"m = s.y\nm += g\ns.x -= m":                                 "line 7…s.x += …",
		"def descend(x):\n    x -= g\ndescend(s.x)\ns.x = mix(s.x)": "line 7…s.x += …",
		"for v in (s.x, s.y):\n    v *= 0.5\ns.x = g":               "line 7…s.x += …",
		"s.x = g if k == 0 else 2 * g":                              "line 6…k == 1",
		"if k > 0:\n    s.x = g":                                    "line 6…k > 1",
		"s.x = mix(s.x)\nreturn s.x - g":                            "line 4…s.x = x",
	} {
		checkRefused(t, around("", body), "", want)
	}
}

func TestAnOptionThatCountsIsAWholeNumber(t *testing.T) {
	for _, body := range []string{
		"s.x = mix(g, rounds=T)", "s.x = mix(g, rounds=2 * (T + 1))", "for i in range(1, T + 1):\n    s.x += g",
		"s.x = mix(g) if (k + 1) % T == 0 else g", "s.x = mix(g) if k == T else g",
	} {
		checkRefused(t, around("T = option('T', 2)", body), ":T=2.5", "T must be a whole number")
	}
}

func TestAnOptionIsNotTakenForOneOfAConsensus(t *testing.T) {
	source := around("gain = option('Gain', 0.5)", "s.x = gain * g\ns.y = mix(g, rounds=0)")
	if got := afterThree(t, save(t, source)); got[0] != 1.5 {
		t.Errorf("s.x is %v", got)
	}
	checkRefused(t, source, ":consensus=choco", "gain= is an option of its own and of consensus=choco")
}

func TestAMistakeElsewhereIsRefusedWithItsLineAndTheWayOut(t *testing.T) {
	for top, want := range map[string]string{
		"import numpy as np":                  "line 1…cannot load modules",
		"from math import sqrt":               "line 1…cannot load modules",
		"load('other.star', 'f')":             "line 1…cannot load modules",
		"f = open('data.csv')":                "line 1…no open",
		"b: float = 1":                        "line 1…no type annotations",
		`"""It uses \sum."""`:                 "line 1…comment",
		"lambda = 1":                          "line 1…call it lam",
		"v = zeros()":                         "line 1…inside start and iterate",
		"b = option('beta')":                  "line 1…a name and a default",
		"b = option('a b', 1)":                "line 1…one word",
		"b = option('batch', 1)":              "line 1…another name",
		"b = option('T', 1) + option('t', 1)": "line 1…another name",
		"b = option('step', 0)":               "line 1…above 0",
		"b = option('rounds', 2.5)":           "line 1…whole number",
	} {
		checkRefused(t, around(top, "s.x = g"), "", want)
	}
	const iterate = "def iterate(s, k):\n    s.x = grad(s.x)\n"
	for source, want := range map[string]string{
		"":      "it has no function start…def start(s):",
		"d\x00": "it is not UTF-8",
		"def start(s):\n    s.w = zeros()\n" + iterate:      "line 1…s.x = zeros()",
		"def start(s):\n    s.x = 0\n" + iterate:            "line 1…s.x = zeros()",
		"def start(s):\n    s.x = mix(zeros())\n" + iterate: "line 2…if k == 1",
		"def start():\n    pass\n" + iterate:                "line 1…def start(s):",
	} {
		checkRefused(t, source, "", want)
	}
	checkRefused(t, around("", "s.x = mix(g)"), ":consensus=warm", "line 6…mix(v, h=step)")
	checkRefused(t, around("", "s.x = mix(g, h=-1)"), ":consensus=warm", "line 6…above 0")
}

func TestAScriptThatLoopsOrGrowsIsStoppedInLittleMemory(t *testing.T) {
	for body, want := range map[string]string{
		"while True:\n    pass":                              "line …one iteration",
		"t = 0\nwhile True:\n    t = (t, t, t, t)":           "line …one iteration",
		"t = (0, 0)\nwhile True:\n    t += t":                "line 8…several values",
		"t = (0,) * 1000000000":                              "line 6…several values",
		"t = 'a' * 1000000000":                               "line 6…text only",
		"t = [i for i in range(1000000000)]":                 "line 6…no lists",
		"n = 3\nwhile True:\n    n *= n":                     "line 8…no finite number",
		"for i in range(1000000000):\n    s.x += g":          "line 7…operations",
		"for i in range(1000):\n    s.x = mix(s.x)":          "line 4…rounds=",
		"i = 0\nwhile i < k:\n    i += 1":                    "line 7…use fewer",
		"for i in range(30):\n    s.x += g if k > i else -g": "line 7…use fewer",
		"iterate(s, k)":                                      "line …write a loop",
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		checkRefused(t, around("", body), "", want)
		runtime.ReadMemStats(&after)
		if mib := (after.TotalAlloc - before.TotalAlloc) >> 20; mib > 64 {
			t.Errorf("%s\ntook %d MiB", body, mib)
		}
	}
}
