package cli

import (
	"encoding/json"
	"flag"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/spf13/pflag"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/metrics"
)

var release = flag.Bool("release", false, "add this build's names to those that are released")

const releasedNames = "testdata/released.txt"

// The names are gathered from the program and from what it writes, not from a list beside it.
func TestNoReleasedNameHasGone(t *testing.T) {
	have := names{}
	have.ofCommands()
	have.ofMetrics(t)
	have.ofOutputs(t)
	released := strings.Split(strings.TrimSpace(contentOf(t, releasedNames)), "\n")
	for _, name := range released {
		if !have[name] {
			t.Errorf("released, and gone: %s", name)
		}
	}
	if *release && !t.Failed() {
		create(t, releasedNames, strings.Join(slices.Sorted(maps.Keys(have)), "\n")+"\n")
	}
}

type names map[string]bool

func (n names) add(words ...string) { n[strings.Join(words, " ")] = true }

func (n names) ofCommands() {
	root := rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		n.add("command", cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) { n.add("flag", cmd.Name(), f.Name) })
	}
	for _, key := range settings.Of(&sweepOptions{}).Keys() {
		n.add("key", key)
	}
	for _, topic := range spec.Catalog() {
		for _, kind := range topic.Kinds {
			n.add("spec", topic.Name, kind.Name)
			for _, o := range kind.Options {
				n.add("spec", topic.Name, kind.Name, o.Name)
				for _, word := range o.Words {
					n.add("spec", topic.Name, kind.Name, o.Name+"="+word)
				}
			}
		}
	}
}

func (n names) ofMetrics(t *testing.T) {
	runner, registry, c := experiment.Runner{Metrics: metrics.NewCollector(1)}, prometheus.NewRegistry(), experiment.DefaultConfig()
	registry.MustRegister(runner.Metrics)
	c.Iters, c.Algo = 2, []string{"daccgd"}
	if _, err := runner.Run(t.Context(), c, nil); err != nil {
		t.Fatal(err)
	}
	families, err := registry.Gather()
	if err != nil {
		t.Fatal(err)
	}
	for _, family := range families {
		for _, label := range family.Metric[0].Label {
			n.add("metric", family.GetName(), label.GetName())
		}
	}
}

func (n names) ofOutputs(t *testing.T) {
	const small = " --data synthetic:rows=40,features=2 --l2 1 --nodes 4 --eps 1e-3 "
	dir := t.TempDir()
	plan, _ := succeed(t, "plan --json"+small)
	n.ofJSON(t, "plan", plan)
	succeed(t, "run --latency 1ms --drop 0.1 --algo daccgd:rounds=theory --algo dgd:step=tuned --iters 40"+small, "--out", filepath.Join(dir, "run"))
	succeed(t, "sweep --vary drop=0 --algo dgd --iters 5"+small, "--out", filepath.Join(dir, "sweep"))
	for _, kind := range []string{"run", "sweep"} {
		entries, _ := os.ReadDir(filepath.Join(dir, kind))
		for _, e := range entries {
			name := kind + "/" + e.Name()
			switch n.add("file", name); filepath.Ext(name) {
			case ".json":
				n.ofJSON(t, name, contentOf(t, dir, name))
			case ".csv": // a column is released with its place, which scripts count on
				header, _, _ := strings.Cut(contentOf(t, dir, name), "\n")
				for i, column := range strings.Split(header, ",") {
					n.add("column", name, strconv.Itoa(i+1), column)
				}
			}
		}
	}
}

func (n names) ofJSON(t *testing.T, file, content string) {
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case []any:
			for _, element := range value {
				walk(path, element)
			}
		case map[string]any:
			for key, element := range value {
				n.add("json", file, path+key)
				walk(path+key+".", element)
			}
		}
	}
	var whole any
	if err := json.Unmarshal([]byte(content), &whole); err != nil {
		t.Fatal(err)
	}
	walk("", whole)
}
