package report

import (
	"context"
	"errors"
	"html"
	"io/fs"
	"maps"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

var markup = regexp.MustCompile(`(?s)<style>.*?</style>|<script>.*?</script>|</?(bdi|span|code)[^>]*>|(<[^>]*>)`)

// says checks that the page's text holds each phrase, or with a leading ! that it does not.
func says(t *testing.T, page string, phrases ...string) {
	t.Helper()
	text := strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(page, " "))), " ")
	for _, phrase := range phrases {
		if bare, absent := strings.CutPrefix(phrase, "!"); strings.Contains(text, bare) == absent {
			t.Errorf("want %q of: %s", phrase, text)
		}
	}
}

func timed(rows []record.Row, seconds float64) []record.Row {
	for k := range rows {
		rows[k].Time = float64(k) * seconds
	}
	return rows
}

func TestVerdictNamesTheCheapestByEachCost(t *testing.T) {
	f := newFixture(t, "fast", "lean", "slow", "wild")
	f.summary.Eps = 1e-6
	f.end(record.Converged, timed(rowsOf("fast", 60, 20, falling(10)), 0.5))
	f.end(record.Converged, timed(rowsOf("lean", 120, 1, falling(20)), 0.1))
	f.end(record.Budget, rowsOf("slow", 200, 1, falling(100)))
	f.end(record.Diverged, rowsOf("wild", 5, 1, falling(-0.01)))
	says(t, f.build(),
		"gossiplab fast and lean reached the target gap of 1e-6.",
		"fewest gradients with fast (60); the fewest rounds with lean (120); the least virtual time with lean (12 s).",
		"slow ran out of budget while still falling. wild diverged.",
		"fast converged reached 9.9e-7 9.9e-7 60 60 1,200 9,600 1.54 MB 30 s", "wild diverged diverged not finite", "wild (diverged)",
		"fast 20 / 400 / 10 s 40 / 800 / 20 s 60 / 1,200 / 30 s", "slow 200 / 200 / 0 s – –",
		"sim run --seed 1", "!Delays and losses", "!No bound")
}

func TestARunThatGoesPastItsTargetIsCreditedWhereItMetIt(t *testing.T) {
	f := newFixture(t, "a")
	f.summary.Eps = 5e-4
	f.end(record.Converged, rowsOf("a", 30, 2, falling(3)))
	says(t, f.build(), "a reached the target gap of 5e-4 after 10 gradients per node and 20 rounds.")
}

func TestAnErrorAboveTheFloorIsNotCalledTheFloor(t *testing.T) {
	f := newFixture(t, "a")
	f.end(record.Budget, rowsOf("a", 40, 1, func(k float64) float64 { return max(falling(1)(k), 3e-16) }))
	says(t, f.build(), "a ended at the precision floor to within rounding, with a gap of at most 3e-16", "the precision floor, 5e-17")
}

func TestGapsUnderTheFloorTie(t *testing.T) {
	f := newFixture(t, "a", "b")
	f.end(record.Budget, rowsOf("a", 20, 3, func(k float64) float64 { return falling(1)(k) - 1e-16 }))
	f.end(record.Budget, rowsOf("b", 40, 1, falling(2)))
	says(t, f.build(), "a and b ended at the precision floor, 5e-17.", "Reaching 1e-16 took the fewest gradients with a (16); the fewest rounds with b (32).")
	says(t, f.read("figures/gap-rounds.svg"), "precision floor")

	f.summary.Problem.FStarError = new(1e-7)
	says(t, f.build(), "at the precision floor, 1e-7.", "f* is certified only to within 1e-7")
	f.summary.Problem.FStarError, f.summary.Problem.FStarResidual = nil, 3e-9
	says(t, f.build(), "No bound on the error of f* is known", "norm 3e-9")
}

func TestFaultsNotesAndTheCertificate(t *testing.T) {
	f := newFixture(t, "a")
	f.summary.Notes = []string{"Scale the data."}
	r := f.end(record.Budget, rowsOf("a", 100, 5, falling(20)))
	r.Delivered, r.Dropped, r.Late, r.InFlight, r.Waiting, r.Drift = 2990, 1000, 40, 10, 0.375, math.NaN()
	r.Staleness, r.Notes, r.RowsUsed = record.Staleness{Mean: 0.25, Max: 7}, []string{"it stalled: try --algo a:rounds=9"}, 25_000
	r.Certificate = &record.Certificate{Iterations: 100, Rounds: 5, GapBound: 1e-3, Gap: r.Gap, GapHeld: true, ConsensusBound: 1e-9, Consensus: 2e-5}
	says(t, f.build(), "a ended at a gap of 9.9e-6, after 100 gradients per node and 500 rounds.",
		"a 4,000 2,990 1,000 (25.0%) 40 (1.0%) 10 0.25 7 37.5% –", "Scale the data.", "a: it stalled: try --algo a:rounds=9",
		"Passes over the data", " 100 12.5 500 ", "N = 100 iterations of T = 5", "1e-3 9.9e-6 held", "1e-9 2e-5 not held", "!both bounds held")
}

func TestAKilledRunHasAReport(t *testing.T) {
	f := newFixture(t, "a", "b", "c")
	f.must(os.Remove(f.path(record.TraceFile)))
	says(t, f.build(), "Not run: a, b and c.", "No iteration has finished")

	f.must(os.WriteFile(f.path(record.TraceFile), []byte(record.TraceHeader), 0o666))
	f.end(record.Budget, rowsOf("a", 0, 1, falling(1)))
	f.append(append(lines(rowsOf("b", 3, 1, falling(1))), "b,4,4,4,32,5120,0,0.5,1"...))
	says(t, f.build(), "The run stopped during b", "b unfinished falling 9.9e-4", "Not run: c.", "!running")
}

func TestAnInterruptedRunSaysHowFarItGot(t *testing.T) {
	f := newFixture(t, "a", "b")
	f.end(record.Interrupted, rowsOf("b", 0, 1, falling(1)))
	f.end(record.Interrupted, rowsOf("a", 3, 2, falling(1)))
	says(t, f.build(), "a was interrupted at a gap of 9.9e-4, after 3 gradients per node and 6 rounds.", "!b was interrupted")
	f.append(lines(rowsOf("a", 5, 2, falling(1))[4:])) // as by a resume that was killed
	says(t, f.build(), "a unfinished falling 9.9e-6")
}

func TestUsersTextStaysText(t *testing.T) {
	const text = "<b>x</b>"
	labels := []string{text, "=1+1", "bad\xff\xfe", "two\nlines"}
	f := newFixture(t, labels...)
	s := &f.summary
	s.Command, s.Version, s.Problem.Data, s.Network.Description, s.Notes = text, text, text, text, []string{text}
	for _, label := range labels {
		f.end(record.Budget, rowsOf(label, 5, 1, falling(1))).Spec = text
	}
	for _, content := range []string{f.build(), f.read("figures/gap-rounds.svg")} {
		if strings.Contains(content, "<b>") {
			t.Error("a label became markup")
		}
		says(t, content, text, " =1+1", "bad\uFFFD\uFFFD", "two lines")
	}
}

func TestBuildWritesItsFilesAndRemovesOnlyItsOwn(t *testing.T) {
	f := newFixture(t, "a")
	listing := func() map[string]string {
		files := map[string]string{}
		f.must(fs.WalkDir(os.DirFS(f.dir), ".", func(name string, d fs.DirEntry, err error) error {
			if err == nil && !d.IsDir() {
				files[filepath.FromSlash(name)] = f.read(name)
			}
			return err
		}))
		return files
	}
	f.end(record.Budget, timed(rowsOf("a", 5, 1, falling(1)), 1))
	f.build()
	first := listing()
	f.build()
	for name, content := range listing() {
		if content != first[name] {
			t.Errorf("%s differs when built again", name)
		}
	}
	f.must(build(t.Context(), f.dir, Options{X: "rounds", XRange: "1:3", YRange: "1e-4:", LogX: true, Methods: []string{"a"}}))
	f.must(os.WriteFile(f.path("figures/gap-rounds--final.pdf"), []byte("mine"), 0o666))
	Remove(f.dir, os.Remove)
	if left := listing(); len(left) != 4 {
		t.Errorf("Remove left %q, want the three files read and the user's figure", slices.Collect(maps.Keys(left)))
	}

	f.build()
	f.must(os.WriteFile(f.path("figures/mine.svg"), []byte("mine"), 0o666))
	f.must(os.WriteFile(f.path(record.TraceFile), lines(rowsOf("a", 5, 1, falling(1))), 0o666))
	f.summary.Runs[0].Time = 0
	f.must(os.Remove(f.path(record.NetworkFile)))
	says(t, f.build(), "!Gap against virtual time", "!The network")
	got, _ := fs.Glob(os.DirFS(f.path("figures")), "*.svg")
	if want := []string{"consensus-rounds.svg", "gap-gradients.svg", "gap-rounds.svg", "mine.svg"}; !slices.Equal(got, want) {
		t.Errorf("figures are %q, want %q", got, want)
	}
}

func TestDamagedFilesAreRefusedByName(t *testing.T) {
	for _, c := range [][2]string{
		{record.SummaryFile, "{"}, {record.SummaryFile, ""}, {record.TraceFile, ""}, {record.TraceFile, "a,1,2\n"},
		{record.TraceFile, "stranger,0,0,0,0,0,0,1,1,0\n"},
		{record.NetworkFile, `{"format":1,"nodes":2,"shown":2,"frames":[{"edges":[[0,2]]}]}`},
		{record.NetworkFile, `{"format":1,"nodes":2,"shown":2,"frames":[{"positions":[[0,0]]}]}`},
	} {
		f := newFixture(t, "a")
		f.end(record.Budget, rowsOf("a", 1, 1, falling(1)))
		f.must(os.Remove(f.path(c[0])))
		if c[1] != "" {
			f.must(os.WriteFile(f.path(c[0]), []byte(c[1]), 0o666))
		}
		if err := build(t.Context(), f.dir, Options{}); !usage.Is(err) || !strings.Contains(err.Error(), c[0]) {
			t.Errorf("%s as %q: got %v", c[0], c[1], err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := build(ctx, newFixture(t, "a").dir, Options{}); !errors.Is(err, context.Canceled) || usage.Is(err) {
		t.Errorf("cancelled: got %v", err)
	}
}

func TestLivePageFollowsTheRun(t *testing.T) {
	var dir, tag string
	handler := Live(func() string { return dir })
	get := func(path string, status int) string {
		t.Helper()
		request, response := httptest.NewRequest("GET", path, nil), httptest.NewRecorder()
		request.Header.Set("If-None-Match", tag)
		handler.ServeHTTP(response, request)
		if response.Code != status {
			t.Errorf("%s: status %d, want %d", path, response.Code, status)
		}
		tag = response.Header().Get("ETag")
		return response.Body.String()
	}
	says(t, get("/", http.StatusOK), "being prepared", "gossiplab live")
	dir = t.TempDir()
	says(t, get("/", http.StatusOK), "being prepared")
	get("/", http.StatusNotModified)
	f := newFixture(t, "a", "b")
	dir = f.dir
	says(t, get("/", http.StatusOK), "No method has begun.")
	rows := rowsOf("a", 9, 1, falling(1))
	f.append(lines(rows[:4]))
	says(t, get("/", http.StatusOK), "a is running: gap 9.9e-4 after 3 iterations.", "b waiting")
	get("/", http.StatusNotModified)
	f.end(record.Budget, rows[4:])
	f.end(record.Budget, rowsOf("b", 2, 1, falling(1)))
	says(t, get("/", http.StatusOK), "a and b got to 0.1 at the least cost, after 1 gradient per node and 1 round.",
		"a ended with the least gap, 9.9e-10, after 9", "2 of 2 methods ended")
	handler.End(t.Context(), nil)
	says(t, get("/", http.StatusOK), "gossiplab finished")
	get("/"+record.TraceFile, http.StatusNotFound)
}

func TestNothingIsRunningAfterAFailure(t *testing.T) {
	f := newFixture(t, "a")
	f.append(lines(rowsOf("a", 3, 1, falling(1))))
	handler, response := Live(func() string { return f.dir }), httptest.NewRecorder()
	handler.End(t.Context(), errors.New("the <b>disk is full"))
	handler.ServeHTTP(response, httptest.NewRequest("GET", "/", nil))
	says(t, response.Body.String(), "gossiplab failed", "sim: the <b>disk is full.", "The run stopped during a", "!running", "!sim resume")
}

func TestNumbers(t *testing.T) {
	for got, want := range map[string]string{
		Short(0.009996): "1e-2", Short(-5.551e-17): "-5.55e-17", Short(12345): "12300", Short(1e300): "1e300", Short(0.5): "0.5",
		grouped(999): "999", grouped(1234567): "1,234,567", byteSize(999): "999 B", byteSize(999_999): "1 MB", Counted(1, "round"): "1 round",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func BenchmarkBuild(b *testing.B) {
	for _, c := range []struct {
		name    string
		methods []string
		rows    int
	}{{"1x20", []string{"a"}, 20}, {"5x1000", []string{"a", "b", "c", "d", "e"}, 1000}, {"1x1000000", []string{"a"}, 1_000_000}} {
		b.Run(c.name, func(b *testing.B) {
			f := newFixture(b, c.methods...)
			for i, label := range c.methods {
				f.end(record.Budget, rowsOf(label, c.rows, 5, falling(float64(c.rows)/float64(3+i))))
			}
			for b.Loop() {
				f.must(build(b.Context(), f.dir, Options{}))
			}
		})
	}
}
