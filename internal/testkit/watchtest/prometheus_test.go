package watchtest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

const deploy = "../../../deploy/"

func TestAScrapeAgreesWithTheTrace(t *testing.T) {
	t.Parallel()
	address, dir := serve(t, "--algo daccgd:rounds=3 --nodes 11 --iters 40 --metrics-nodes 2")
	awaitReport(t, dir)
	scrape := must(get("http://" + address + "/metrics"))(t)
	var last record.Row
	trace := must(os.ReadFile(filepath.Join(dir, record.TraceFile)))(t)
	if err := record.ReadTrace(bytes.NewReader(trace), "trace", func(r record.Row) { last = r }); err != nil || last.Messages == 0 {
		t.Fatalf("the trace ends with %+v: %v", last, err)
	}
	for name, want := range map[string]float64{
		"gradient_evaluations_total": 440, "communication_rounds_total": 120, "iterations_total": 40,
		"messages_sent_total": float64(last.Messages), "messages_delivered_total": float64(last.Messages),
		"sent_bytes_total": float64(last.Bytes), "messages_dropped_total": 0, "messages_late_total": 0,
		"optimality_gap": last.Gap, "consensus_error": last.Consensus, "virtual_time_seconds": last.Time,
	} {
		line := regexp.MustCompile(`(?m)^gossiplab_` + name + `\{method="daccgd"\} (.*)$`).FindSubmatch(scrape)
		if line == nil || must(strconv.ParseFloat(string(line[1]), 64))(t) != want {
			t.Errorf("%s: got %q, want %v", name, line, want)
		}
	}
	if !bytes.Contains(scrape, []byte(`gossiplab_node_gradient_evaluations_total{method="daccgd",node="1"} 40`)) || bytes.Contains(scrape, []byte(`node="2"`)) {
		t.Error("want series for nodes 0 and 1 alone")
	}

	check := exec.Command(outside.Program(t, "promtool"), "check", "metrics")
	check.Stdin = bytes.NewReader(scrape)
	if out, err := check.CombinedOutput(); err != nil {
		t.Errorf("promtool check metrics: %v\n%s", err, out)
	}
}

func TestPromtoolAcceptsOurConfigurations(t *testing.T) {
	t.Parallel()
	check := exec.Command(outside.Program(t, "promtool"), "check", "config", deploy+"prometheus/prometheus.yml", deploy+"prometheus/docker.yml")
	if out, err := check.CombinedOutput(); err != nil {
		t.Errorf("promtool check config: %v\n%s", err, out)
	}
}

func TestEveryPanelGetsDataFromPrometheus(t *testing.T) {
	t.Parallel()
	program := outside.Program(t, "prometheus")
	var board struct {
		Panels []struct {
			Title, Type string
			Targets     []struct{ Expr string }
		}
		Templating struct {
			List []struct{ Query, AllValue string }
		}
	}
	if err := json.Unmarshal(must(os.ReadFile(deploy+"grafana/dashboards/gossiplab.json"))(t), &board); err != nil || len(board.Panels) == 0 {
		t.Fatalf("the dashboard has no panels: %v", err)
	}

	// The faults give the panels of drops, lateness, staleness and waiting something to show.
	target, _ := serve(t, "--algo dgd --nodes 8 --graph ring --dynamics static --iters 100000 --every 1 --pace 20ms "+
		"--timing async:staleness=3 --latency exponential:mean=5ms --compute 1ms --drop 0.1")
	ours, config := must(os.ReadFile(deploy+"prometheus/prometheus.yml"))(t), filepath.Join(t.TempDir(), "prometheus.yml")
	if !bytes.Contains(ours, []byte(`"127.0.0.1:9464"`)) {
		t.Fatal("the configuration has another target than the documented one")
	}
	if err := os.WriteFile(config, bytes.ReplaceAll(ours, []byte("127.0.0.1:9464"), []byte(target)), 0o666); err != nil {
		t.Fatal(err)
	}
	api := "http://" + start(t, regexp.MustCompile(`Listening on" .*address=(127\.0\.0\.1:\d+)\D`), program,
		"--config.file", config, "--storage.tsdb.path", t.TempDir(), "--web.listen-address", "127.0.0.1:0") + "/api/v1/"

	// Grafana's $__rate_interval is at least four scrapes.
	selector := board.Templating.List[0]
	expand := strings.NewReplacer("$method", selector.AllValue, "$__rate_interval", "4s")
	for _, panel := range board.Panels {
		if len(panel.Targets) == 0 && panel.Type != "row" {
			t.Errorf("%s has no query", panel.Title)
		}
		for _, query := range panel.Targets {
			eventually(t, func() error { return showsData(api, expand.Replace(query.Expr)) })
		}
	}

	asked := regexp.MustCompile(`^label_values\((\w+), (\w+)\)$`).FindStringSubmatch(selector.Query)
	if asked == nil {
		t.Fatalf("the selector asks %q", selector.Query)
	}
	if offered := must(get(api + "label/" + asked[2] + "/values?match[]=" + asked[1]))(t); !bytes.Contains(offered, []byte(`["dgd"]`)) {
		t.Errorf("the selector offers %s, want dgd", offered)
	}
}

// showsData wants one series, for our method, with a finite value above zero.
func showsData(api, query string) error {
	now := time.Now().Unix()
	body, err := get(api + "query_range?" + url.Values{
		"query": {query}, "start": {fmt.Sprint(now - 60)}, "end": {fmt.Sprint(now + 1)}, "step": {"1"},
	}.Encode())
	if err != nil {
		return err
	}
	var answer struct {
		Data struct {
			Result []struct {
				Metric map[string]string
				Values [][2]any
			}
		}
	}
	if err := json.Unmarshal(body, &answer); err != nil {
		return err
	}
	positive := func(sample [2]any) bool {
		v, _ := strconv.ParseFloat(fmt.Sprint(sample[1]), 64)
		return 0 < v && v < math.Inf(1)
	}
	// Any other label would become a column, on which the XY panels' merge could not join.
	if r := answer.Data.Result; len(r) != 1 || len(r[0].Metric) != 1 || r[0].Metric["method"] != "dgd" || !slices.ContainsFunc(r[0].Values, positive) {
		return fmt.Errorf("%s returns %s", query, body)
	}
	return nil
}
