package watchtest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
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
	var rows []record.Row
	trace := must(os.ReadFile(filepath.Join(dir, record.TraceFile)))(t)
	if err := record.ReadTrace(bytes.NewReader(trace), "trace", func(r record.Row) { rows = append(rows, r) }); err != nil || len(rows) == 0 {
		t.Fatalf("the trace has %d rows: %v", len(rows), err)
	}
	last := rows[len(rows)-1]
	if last.Messages == 0 || last.Distance.Value == 0 || last.NodeGap.Value == 0 {
		t.Fatalf("the trace ends with %+v", last)
	}
	for name, want := range map[string]float64{
		"gradient_evaluations_total": 440, "communication_rounds_total": 120, "iterations_total": 40,
		"messages_sent_total": float64(last.Messages), "messages_delivered_total": float64(last.Messages),
		"sent_bytes_total": float64(last.Bytes), "messages_dropped_total": 0, "messages_late_total": 0,
		"optimality_gap": last.Gap, "consensus_error": last.Consensus, "virtual_time_seconds": last.Time,
		"optimum_distance": last.Distance.Value, "nodes_optimality_gap": last.NodeGap.Value,
		"initial_optimality_gap": rows[0].Gap, "run_gradients": 40, "run_rounds": 120,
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

func TestAScrapeAgreesWithAMethodThatHasNoRounds(t *testing.T) {
	t.Parallel()
	address, dir := serve(t, "--algo dadao --nodes 8 --iters 40 --drop 0.1 --event pause:nodes=1+2,at=20ms")
	awaitReport(t, dir)
	scrape := string(must(get("http://" + address + "/metrics"))(t))
	last := must(record.ReadSummary(dir))(t).Runs[0]
	for name, want := range map[string]int64{
		"running_nodes": 6, "iterations_total": 40, "communication_rounds_total": last.Rounds, "messages_sent_total": last.Messages,
		"messages_dropped_total": last.Dropped, "messages_delivered_total": last.Messages - last.Dropped, "sent_bytes_total": last.Bytes,
	} {
		line := regexp.MustCompile(`(?m)^gossiplab_` + name + `\{method="dadao"\} (.*)$`).FindStringSubmatch(scrape)
		if line == nil || want == 0 || must(strconv.ParseFloat(line[1], 64))(t) != float64(want) {
			t.Errorf("%s: got %q, want %v", name, line, want)
		}
	}
}

func TestPromtoolAcceptsOurConfigurations(t *testing.T) {
	t.Parallel()
	check := exec.Command(outside.Program(t, "promtool"), "check", "config", deploy+"prometheus/prometheus.yml", deploy+"prometheus/docker.yml")
	if out, err := check.CombinedOutput(); err != nil {
		t.Errorf("promtool check config: %v\n%s", err, out)
	}
}

func TestARunWaitsForItsLastValuesToBeScraped(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "out")
	sim := exec.Command(simPath, "run", "--out", dir, "--metrics-addr", ":0", "--data", "-", "--algo", "dgd", "--nodes", "2", "--iters", "7")
	data := must(sim.StdinPipe())(t)
	metrics := "http://" + start(t, simAddress, sim) + "/metrics"
	must(get(metrics))(t) // while the run waits for its data
	must(io.WriteString(data, "1 1:1\n-1 1:-2\n1 1:-1\n-1 1:3\n"))(t)
	data.Close()
	awaitReport(t, dir)
	time.Sleep(300 * time.Millisecond) // ample for a sim that does not wait to end
	if last := must(get(metrics))(t); !bytes.Contains(last, []byte(`gossiplab_run_gradients{method="dgd"} 7`)) {
		t.Errorf("the last scrape is:\n%s", last)
	}
}

// startPrometheus scrapes the targets with our configuration, and returns the root of its API.
func startPrometheus(t *testing.T, targets ...string) (api string) {
	const documented = "127.0.0.1:9464"
	ours, config := string(must(os.ReadFile(deploy+"prometheus/prometheus.yml"))(t)), filepath.Join(t.TempDir(), "prometheus.yml")
	if !strings.Contains(ours, `"`+documented+`"`) {
		t.Fatal("the configuration has another target than the documented one")
	}
	if err := os.WriteFile(config, []byte(strings.ReplaceAll(ours, documented, strings.Join(targets, `", "`))), 0o666); err != nil {
		t.Fatal(err)
	}
	return "http://" + start(t, regexp.MustCompile(`Listening on" .*address=(127\.0\.0\.1:\d+)\D`), exec.Command(outside.Program(t, "prometheus"),
		"--config.file", config, "--storage.tsdb.path", t.TempDir(), "--web.listen-address", "127.0.0.1:0")) + "/api/v1/"
}

type series struct {
	Metric map[string]string
	Values [][2]any // a time, and a number as text
}

func (s series) value(i int) float64 {
	v, _ := strconv.ParseFloat(fmt.Sprint(s.Values[i][1]), 64)
	return v
}

// ask puts a panel's query as Grafana would, for the minute up to now and the chosen methods.
func ask(api, query, methods string, now time.Time) ([]series, error) {
	// Grafana's $__rate_interval is at least four scrapes.
	query = strings.NewReplacer("$method", methods, "$__rate_interval", "4s", "$__range", "60s").Replace(query)
	body, err := get(api + "query_range?" + url.Values{
		"query": {query}, "start": {fmt.Sprint(now.Unix() - 59)}, "end": {fmt.Sprint(now.Unix() + 1)}, "step": {"1"},
	}.Encode())
	var answer struct{ Data struct{ Result []series } }
	if err == nil {
		err = json.Unmarshal(body, &answer)
	}
	return answer.Data.Result, err
}
