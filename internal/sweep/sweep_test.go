package sweep

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// parse makes a sweep from words: "--key=value" is a setting, and any other is a --vary.
func parse(words string, seeds int) (*Sweep, error) {
	base, given := experiment.DefaultConfig(), map[string][]string{}
	var axes []Axis
	var breaking *Range
	for word := range strings.FieldsSeq(words) {
		if text, ok := strings.CutPrefix(word, "--breaking-point="); ok {
			var err error
			if breaking, err = ParseRange(text); err != nil {
				return nil, err
			}
			continue
		}
		if flag, ok := strings.CutPrefix(word, "--"); ok {
			key, value, _ := strings.Cut(flag, "=")
			given[key] = append(given[key], value)
			setting, _ := settings.Of(&base).Find(key)
			if err := setting.Set(given[key]...); err != nil {
				return nil, err
			}
			continue
		}
		a, err := ParseAxis(word)
		if err != nil {
			return nil, err
		}
		axes = append(axes, a)
	}
	s, err := New(base, axes, breaking, seeds)
	if err != nil {
		return nil, err
	}
	return s, s.validate()
}

func TestEachCellsSetting(t *testing.T) {
	for _, c := range []struct{ words, key, want string }{
		{"graph=ring,star", "graph", "ring star"},
		{"latency=1ms,exponential:mean=2ms", "latency", "1ms exponential:mean=2ms"},
		{"latency=uniform:min=1ms,max=2ms,off", "latency", "uniform:min=1ms,max=2ms "},
		{"stragglers=fraction=0.1,fraction=0.2", "stragglers", "fraction=0.1 fraction=0.2"},
		{"--timing=async:staleness=9 timing.staleness=0,3", "timing", "async:staleness=0 async:staleness=3"},
		{"--stragglers=Slowdown=2,fraction=0.3 stragglers.slowdown=1,5", "stragglers", "fraction=0.3,slowdown=1 fraction=0.3,slowdown=5"},
		{"graph.radius=0.5", "graph", "geometric:radius=0.5"},
		{"drop.p=0.1,0.2 drop=independent,bursty", "drop", "independent:p=0.1 bursty:p=0.1 independent:p=0.2 bursty:p=0.2"},
		{"L2=1e-2,1", "l2", "0.01 1"},
		{"--algo=extra --algo=diging:label=a.b a.b.step=1,2", "algo", "extra+diging:step=1,label=a.b extra+diging:step=2,label=a.b"},
		{"--algo=extra --algo=extra:label=b EXTRA.step=1", "algo", "extra:step=1+extra:step=1,label=b"},
		{"--algo=extra --algo=extra:batch=2 extra.step=1", "algo", "extra:step=1,label=extra+extra:step=1,batch=2,label=extra:batch=2"},
		{"algo=extra,dgd dgd.step=1", "algo", "extra dgd:step=1"},
	} {
		s, err := parse(c.words, 1)
		if err != nil {
			t.Errorf("%s: %v", c.words, err)
			continue
		}
		var got []string
		for cell := range s.Cells() {
			config, _, _ := s.Config(Run{Cell: cell})
			setting, _ := settings.Of(&config).Find(c.key)
			got = append(got, strings.Join(setting.Values(), "+"))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s gives %q, want %s", c.words, got, c.want)
		}
	}
}

func TestRefusals(t *testing.T) {
	many := "1"
	for i := 2; i <= 101; i++ {
		many += fmt.Sprint(",", i)
	}
	for words, reason := range map[string]string{
		"drop":                                  "not of the form",
		"drop=":                                 "empty value",
		"drop=0.1,0.10":                         "twice",
		"drop=0 drop=0.1":                       "given twice",
		"drop=bursty:p=0.1,0.2":                 `"0.2" could be`,
		"stragglers=fraction=0.1,slowdown=10":   "one value or two",
		"seed=1,2":                              "--seeds",
		"out=a,b":                               "changes no result",
		"rounds=1,2":                            "write daccgd.rounds",
		"nodes=4,0":                             "nodes=0",
		"timing.staleness=0,1":                  "give --timing async",
		"timing.stalenes=0,1":                   `did you mean "staleness"`,
		"dacgd.rounds=1,2":                      `did you mean "daccgd"`,
		"daccgd.label=a,b":                      "one label",
		"daccgd.rounds=1 DAccGD.rounds=2":       "same option",
		"--algo=daccgd:round=1 daccgd.rounds=1": `did you mean "rounds"`,
		"--algo=extra:step=1 --algo=extra:batch=2 extra.step=1,2": "give it a label=",
		"--breaking-point=drop=0:1":                               "needs --eps",
		"--eps=1 --breaking-point=drop=1":                         "not of the form",
		"--eps=1 --breaking-point=drop=0.5:0.50":                  "drop=0.5:0.50: the range is empty",
		"--eps=1 --breaking-point=drop=0:half":                    "must be numbers",
		"--eps=1 --breaking-point=latency=1:2s":                   "in one unit",
		"--eps=1 --breaking-point=graph=1:2":                      "graph: that setting is not a number",
		"--eps=1 --breaking-point=daccgd.consensus=1:2":           "not a number",
		"--eps=1 --breaking-point=Drop=0:1 drop=0,0.1":            "drop: that setting is also varied",
		"--eps=1 --breaking-point=dorp=0:1":                       `--breaking-point: unknown setting "dorp"`,
		"--eps=1 --breaking-point=nodes=1.5:9":                    "nodes=1.5",
		"--eps=1 --breaking-point=l2=1e-30:1":                     "within 20 decades",
		"--eps=1 --breaking-point=extra.step=1:2":                 "changes nothing for daccgd",
		"iters=" + many + " nodes=" + many:                        "10201 cells",
	} {
		if _, err := parse(words, 1); !usage.Is(err) || !strings.Contains(err.Error(), reason) {
			t.Errorf("%.60s: %v, want %q", words, err, reason)
		}
	}
}

func TestShardsShareTheRunsEvenly(t *testing.T) {
	for cells := 1; cells <= 12; cells++ {
		for count := 1; count <= 7; count++ {
			sizes := make([]int, count)
			for repeat := range 8 {
				for cell := range cells {
					owners := 0
					for i := range count {
						if (Shard{i, count}).has(repeat, cell, cells) {
							owners, sizes[i] = owners+1, sizes[i]+1
						}
					}
					if owners != 1 {
						t.Fatalf("%d cells, %d shards: cell %d has %d owners", cells, count, cell, owners)
					}
				}
				if slices.Max(sizes)-slices.Min(sizes) > 1 {
					t.Fatalf("%d cells and %d seeds are shared as %v", cells, repeat+1, sizes)
				}
			}
		}
	}
}

func TestRunsThatShareAnOptimumComeTogether(t *testing.T) {
	s, err := parse("drop=0,0.1 graph=ring,star l2=1,2", 2)
	if err != nil {
		t.Fatal(err)
	}
	var l2, networks []string
	for _, r := range s.schedule() {
		c, _, _ := s.Config(r)
		l2, networks = append(l2, fmt.Sprint(c.L2, c.Seed)), append(networks, fmt.Sprint(c.Graph, c.Seed))
	}
	if got := fmt.Sprint(slices.Compact(l2), len(slices.Compact(networks))); got != "[1 1 1 2 2 1 2 2] 8" {
		t.Errorf("the order of (l2, seed), and the changes of network: %s", got)
	}
}

func TestFewerRunsAtOnceWhereMemoryIsShort(t *testing.T) {
	s, err := parse("--algo=extra:step=1 --graph=ring nodes=4,100", 1)
	if err != nil {
		t.Fatal(err)
	}
	// 100 nodes need between 1 and 2 MiB.
	for mebibytes, want := range map[float64]int{1024: 8, 4: 2, 2: 1} {
		w := Worker{Sweep: s, Dir: t.TempDir(), Runner: &experiment.Runner{}, Jobs: 8, MaxMemory: mebibytes / 1024}
		if err := w.Prepare(t.Context()); err != nil || w.Jobs != want {
			t.Errorf("%g MiB: %d runs at once, want %d; %v", mebibytes, w.Jobs, want, err)
		}
		w.Close()
	}
}
