package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// options are the settings of a run, with those that only the command line has.
type options struct {
	experiment.Config
	MetricsAddr  string        `key:"metrics-addr" kind:"ADDRESS" rules:"local,resume" help:"serve /metrics and a live page here, such as :9464, which is loopback"`
	MetricsNodes int           `key:"metrics-nodes" rules:"local,resume,max=256" help:"also serve per-node series for this many nodes"`
	Linger       time.Duration `key:"linger" rules:"local,resume" help:"keep serving for this long after the end"`
	Preset       string        `key:"preset" group:"General" kind:"NAME" rules:"local" help:"a built-in configuration; see sim list presets"`

	planned []string // the labels of methods that a sweep runs one after another
}

func defaultOptions() *options { return &options{Config: experiment.DefaultConfig()} }

// A flagValue keeps what was typed, to be applied once the files beneath it have been.
type flagValue struct {
	setting settings.Setting
	shown   string // the default, for the help
	typed   []string
	lost    []string // typed earlier, for a setting that takes one value
}

func (f *flagValue) String() string { return f.shown }

func (f *flagValue) Set(text string) error {
	if !f.setting.IsList() {
		f.lost, f.typed = append(f.lost, f.typed...), nil
	}
	f.typed = append(f.typed, text)
	return nil
}

func (f *flagValue) Type() string {
	if f.setting.IsSwitch() {
		return "bool"
	}
	return f.setting.Kind
}

// A layering fills a struct of settings from a preset, a file and flags, each over the last.
type layering struct {
	noSpecs bool // its keys are not those of a run, even where they are spelt alike

	list   settings.List
	flags  []*flagValue
	config string
	note   func(string)
	// claim, if set, takes the entries of a file that are not plain settings.
	claim func(name string, entries []configfile.Entry) ([]configfile.Entry, error)
}

// addFlags gives cmd a flag for each setting of target, or only for the keys named. With
// all of them comes --config.
func addFlags(cmd *cobra.Command, target any, only ...string) *layering {
	l := &layering{list: settings.Of(target), claim: refuseSweep}
	l.note = func(text string) { newConsole(cmd.ErrOrStderr()).note(text) }
	cmd.Flags().SortFlags = false
	for _, s := range l.list {
		if len(only) > 0 && !slices.Contains(only, s.Key) {
			continue
		}
		value := &flagValue{setting: s, shown: strings.Join(s.Values(), " ")}
		if value.shown == "0s" || value.shown == "false" {
			value.shown = ""
		}
		flag := cmd.Flags().VarPF(value, s.Key, "", s.Help)
		if s.IsSwitch() {
			flag.NoOptDefVal = "true"
		}
		l.flags = append(l.flags, value)
	}
	if len(only) == 0 {
		cmd.Flags().StringVar(&l.config, "config", "", "a `FILE` of YAML with these flags as its keys; flags override it")
	}
	return l
}

func refuseSweep(name string, entries []configfile.Entry) ([]configfile.Entry, error) {
	sweepOnly := settings.Of(&sweepOptions{}).With(settings.Sweep).Keys()
	if slices.ContainsFunc(entries, func(e configfile.Entry) bool { return slices.Contains(sweepOnly, e.Key) }) {
		return nil, usage.Errorf("%s describes a sweep: use it with sim sweep", name)
	}
	return entries, nil
}

// resolve fills the struct.
func (l *layering) resolve(ctx context.Context) error {
	var typed, file []configfile.Entry
	for _, f := range l.flags {
		if f.typed != nil {
			typed = append(typed, configfile.Entry{Key: f.setting.Key, Values: f.typed})
		}
	}
	var err error
	if l.config != "" {
		if file, err = configfile.Read(ctx, l.config); err != nil {
			return err
		} else if len(file) == 0 {
			return usage.Errorf("%s holds no settings", l.config)
		}
	}
	name := ""
	for _, e := range slices.Concat(file, typed) {
		if e.Key == "preset" && len(e.Values) > 0 {
			name = e.Values[0]
		}
	}
	if name != "" {
		entries, err := settings.Preset(name)
		if err != nil {
			return err
		}
		if err := l.apply(ctx, "the preset "+name, "", entries); err != nil {
			return err
		}
	}
	if err := l.apply(ctx, l.config, filepath.Dir(l.config), file); err != nil {
		return err
	}
	l.clearReplaced(typed)
	for _, f := range l.flags {
		for _, value := range f.typed {
			if err := vet(ctx, f.setting.Key, value); err != nil && !l.noSpecs {
				return err
			}
		}
		if f.typed != nil {
			if err := f.setting.Set(f.typed...); err != nil {
				return err
			}
		}
		if f.setting.Is(settings.Path) && slices.ContainsFunc(f.lost, func(value string) bool { return value != f.typed[0] }) {
			advice := "to compare them, use sim sweep --vary " + f.setting.Key
			if f.setting.Key == "data" {
				advice = "for one node a file, put them in a folder and give that; for rows to test on, use --test; " + advice
			}
			l.note(fmt.Sprintf("--%s is given %d times, and only the last, %s, is used: %s", f.setting.Key, len(f.lost)+1, f.typed[0], advice))
		}
	}
	return nil
}

func (l *layering) apply(ctx context.Context, name, dir string, entries []configfile.Entry) error {
	entries, err := l.claim(name, entries)
	if err != nil {
		return err
	}
	l.clearReplaced(entries)
	if err := l.list.Apply(name, dir, entries); err != nil {
		return err
	}
	for _, e := range entries {
		for _, value := range e.Values {
			if err := vet(ctx, e.Key, value); err != nil {
				return usage.Errorf("%s, line %d: %w", name, e.Line, err)
			}
		}
	}
	return nil
}

// replacedBy lists the settings that a layer clears in those beneath it by giving key.
func replacedBy(key string) []string {
	s, _ := settings.Of(&experiment.Config{}).Find(key)
	return s.Replaces
}

// clearReplaced clears the settings that the entries replace.
func (l *layering) clearReplaced(entries []configfile.Entry) {
	for _, e := range entries {
		for _, key := range replacedBy(e.Key) {
			if s, err := l.list.Find(key); err == nil && len(e.Values) > 0 {
				s.Clear()
			}
		}
	}
}
