package watchtest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// uPlot is the version that the npm package @grafana/ui of this version depends on.
const grafanaVersion, uPlotVersion = "12.1.0", "1.6.32"

type panel struct {
	Title, Type string
	Targets     []struct{ Expr string }
	FieldConfig json.RawMessage
}

func (p panel) logarithmic() bool { return bytes.Contains(p.FieldConfig, []byte(`"type": "log"`)) }

// colour is what the panel's overrides give to a series.
func (p panel) colour(s series) string {
	override := regexp.MustCompile(`"/` + s.Metric["colour"] + `/".*"fixedColor": "(#\w+)"`).FindSubmatch(p.FieldConfig)
	if override == nil {
		return "black"
	}
	return string(override[1])
}

// Two methods reach a gap of 0, with a consensus error of 0 or about 1e-35. One diverges, and
// one overflows. The first label would take the second's colour, if that were not kept for it,
// and the third begins with a method's name.
const extremes = "--nodes 4 --graph complete --objective least-squares --l2 1 --iters 300 --latency 1ms " +
	"--algo mudag:label=mine --algo daccgd --algo dgd:step=100,label=dgd-wild --algo dgd:step=1e200,label=overflow"

var extremeLabels = []string{"mine", "daccgd", "dgd-wild", "overflow"}

func TestTheDashboardOnRealAnswers(t *testing.T) {
	t.Parallel()
	var board struct {
		Panels     []panel
		Templating struct {
			List []struct{ Query, AllValue string }
		}
	}
	if err := json.Unmarshal(must(os.ReadFile(deploy+"grafana/dashboards/gossiplab.json"))(t), &board); err != nil || len(board.Panels) == 0 {
		t.Fatalf("the dashboard has no panels: %v", err)
	}
	selector := board.Templating.List[0]

	// The faults give the panels of drops, lateness, staleness and waiting something to show.
	going, _ := serve(t, "--algo dgd --nodes 8 --graph ring --dynamics static --iters 100000 --every 1 --pace 20ms --measure nodes "+
		"--timing async:staleness=3 --latency exponential:mean=5ms --compute 1ms --drop 0.1")
	ended, dir := serve(t, extremes)
	api := startPrometheus(t, going, ended)
	awaitReport(t, dir)
	eventually(t, func() error {
		found, err := ask(api, `gossiplab_optimality_gap{method="daccgd"} == 0 or gossiplab_consensus_error{method="mine"} > 0 < 1e-25 or `+
			`gossiplab_optimality_gap{method="dgd-wild"} > 1e20 or gossiplab_consensus_error{method="overflow"} == Inf`, "", time.Now())
		if err == nil && len(found) != len(extremeLabels) {
			err = fmt.Errorf("the run is not as extreme as it is meant to be: %v", found)
		}
		return err
	})

	t.Run("every panel gets data", func(t *testing.T) {
		for _, p := range board.Panels {
			if len(p.Targets) == 0 && p.Type != "row" {
				t.Errorf("%s has no query", p.Title)
			}
			for _, query := range p.Targets {
				eventually(t, func() error { return showsData(api, query.Expr) })
			}
		}
	})

	t.Run("the selector offers the methods", func(t *testing.T) {
		asked := regexp.MustCompile(`^label_values\((\w+), (\w+)\)$`).FindStringSubmatch(selector.Query)
		if asked == nil {
			t.Fatalf("the selector asks %q", selector.Query)
		}
		offered := must(get(api + "label/" + asked[2] + "/values?match[]=" + asked[1]))(t)
		if !bytes.Contains(offered, []byte(`["daccgd","dgd","dgd-wild","mine","overflow"]`)) {
			t.Errorf("the selector offers %s", offered)
		}
	})

	t.Run("an XY panel is never without a series", func(t *testing.T) {
		for _, p := range board.Panels {
			if p.Type != "xychart" {
				continue
			}
			if c := curves(t, api, p, "absent"); len(c) != 1 || c[0].Method != "no data" || c[0].X[0] >= 0 {
				t.Errorf("%s shows %v", p.Title, c)
			}
		}
	})

	t.Run("uPlot draws every log panel", func(t *testing.T) {
		b, page := openUPlot(t), must(os.ReadFile(filepath.Join(dir, record.ReportFile)))(t)
		styles, drawn := report.Styles(extremeLabels), 0
		for _, p := range board.Panels {
			if !p.logarithmic() {
				continue
			}
			all := curves(t, api, p, selector.AllValue)
			plot := b.draw(p.Title, all)
			// No method that converges is ever above 10.
			drawn++
			if plot.High > 1e4 {
				t.Errorf("%s: the axis runs up to %g", p.Title, plot.High)
			}
			for k, label := range extremeLabels {
				converged, want := k < 2, styles[k].Hex()
				switch i := slices.IndexFunc(all, func(c curve) bool { return c.Method == label }); {
				case i < 0 && (converged || strings.HasPrefix(p.Title, "Gap")):
					t.Errorf("%s lacks %s", p.Title, label)
				case i < 0:
				case plot.Painted[i] != want || !bytes.Contains(page, []byte(want)):
					t.Errorf("%s: %s is painted %s, and the report's colour is %s", p.Title, label, plot.Painted[i], want)
				case converged && all[i].Y[len(all[i].Y)-1] > 10*plot.Low:
					t.Errorf("%s: %s ends at %g, above the floor of %g", p.Title, label, all[i].Y, plot.Low)
				}
			}
		}
		if drawn != 7 {
			t.Errorf("drew %d panels, want 7", drawn)
		}
	})
}

// showsData wants one series, for the run that is going, with a finite value above zero.
func showsData(api, query string) error {
	found, err := ask(api, query, "dgd", time.Now())
	// Any other label would become a column, on which the XY panels' merge could not join.
	if len(found) == 1 && len(found[0].Metric) == 2 && found[0].Metric["method"] == "dgd" && found[0].Metric["colour"] == report.Colour("dgd") {
		for i := range found[0].Values {
			if v := found[0].value(i); 0 < v && v < math.Inf(1) {
				return nil
			}
		}
	}
	return cmp.Or(err, fmt.Errorf("%s returns %v", query, found))
}

type curve struct {
	Method, Colour string
	X, Y           []float64
}

// curves returns what a panel plots: its last query against time, or against its first query.
func curves(t *testing.T, api string, p panel, methods string) (all []curve) {
	now := time.Now().Add(-time.Second) // so that no scrape lands between the two answers
	xs := must(ask(api, p.Targets[0].Expr, methods, now))(t)
	for _, y := range must(ask(api, p.Targets[len(p.Targets)-1].Expr, methods, now))(t) {
		c := curve{Method: y.Metric["method"], Colour: p.colour(y)}
		k := slices.IndexFunc(xs, func(x series) bool { return fmt.Sprint(x.Metric) == fmt.Sprint(y.Metric) })
		if p.Type == "xychart" && (k < 0 || len(xs[k].Values) < len(y.Values)) {
			t.Fatalf("%s: %v has no match in %v", p.Title, y, xs)
		}
		for i, sample := range y.Values {
			x := sample[0].(float64)
			if p.Type == "xychart" {
				x = xs[k].value(i)
			}
			c.X, c.Y = append(c.X, x), append(c.Y, y.value(i))
		}
		all = append(all, c)
	}
	return all
}

// openUPlot opens a page with uPlot and testdata/draw.js.
func openUPlot(t *testing.T) *tab {
	library, err := os.ReadFile("../../../.ci/node_modules/uplot/dist/uPlot.iife.min.js")
	if err != nil {
		outside.Missing(t, "uPlot: npm install --prefix .ci --no-save uplot@"+uPlotVersion)
	}
	if !bytes.Contains(library, []byte("(v"+uPlotVersion+")")) ||
		!bytes.Contains(must(os.ReadFile(deploy+"compose.yaml"))(t), []byte("grafana/grafana:"+grafanaVersion+"\n")) {
		t.Fatalf("want uPlot %s in .ci and Grafana %s in compose.yaml; npm view @grafana/ui@VERSION dependencies.uplot gives a new pair", uPlotVersion, grafanaVersion)
	}
	path := filepath.Join(t.TempDir(), "plot.html")
	page := fmt.Appendf(nil, `<!doctype html><meta charset="utf-8"><body><script>%s</script><script>%s</script>`, library, must(os.ReadFile("testdata/draw.js"))(t))
	if err := os.WriteFile(path, page, 0o666); err != nil {
		t.Fatal(err)
	}
	return open(t, fileURL(path))
}

type plot struct {
	Low, High float64
	Painted   []string
}

func (b *tab) draw(title string, all []curve) plot {
	ctx, cancel := context.WithTimeout(b.ctx, patience/3)
	defer cancel()
	drawn, err := chromedp.Run(ctx, chromedp.Evaluate[plot](fmt.Sprintf("draw(%s)", must(json.Marshal(all))(b.T)), chromedp.EvalAwaitPromise))
	if err != nil || len(drawn.Painted) != len(all) {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.Fatalf("%s: uPlot hung or failed (%v, %q) on %v", title, err, b.console, all)
	}
	return drawn
}
