package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
	"github.com/gossiplab/gossiplab/internal/view/sweepreport"
)

// sweepOptions are a run's options, and those that only a sweep has.
type sweepOptions struct {
	options
	Vary          []string `key:"vary" group:"Sweep" kind:"KEY=VALUES" rules:"sweep" help:"a setting and its values, as drop=0,0.1, or an option's, as daccgd.rounds=5,20 or timing.staleness=0,3; repeatable"`
	BreakingPoint []string `key:"breaking-point" kind:"KEY=LOW:HIGH" rules:"sweep" help:"find how far from LOW towards HIGH a numeric setting can go before a method misses --eps, as drop=0:1"`
	Seeds         int      `key:"seeds" rules:"sweep,resume,positive,max=1e5" help:"seeds for each cell, counted up from --seed; by default 1, and a 95% interval needs 6"`
	Shard         string   `key:"shard" kind:"I/N" rules:"sweep,resume" help:"do only share i of n of a sweep, as 0/4"`
	Slurm         int      `key:"slurm" rules:"sweep,resume,positive,max=1e5" help:"submit a sweep to Slurm as an array of this many shards, and a job that merges them"`
	Sbatch        []string `key:"sbatch" kind:"OPTION" rules:"sweep,resume" help:"an option for sbatch, as --sbatch=--time=30; repeatable"`
	PrintScript   bool     `key:"print-script" rules:"sweep,resume" help:"with --slurm, prepare the folder and print the script that submits it"`
}

func sweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep",
		Short: "Run a grid of settings over several seeds",
		Long: `Run every combination of the varied settings with each seed, and report medians with
confidence intervals. Finished runs are kept, so the same command again does only what is missing.`,
		Example: `  sim sweep --vary drop=0,0.1,0.2 --vary daccgd.rounds=5,20 --seeds 6 --eps 1e-6
  sim sweep --breaking-point drop=0:1 --eps 1e-6 --l2 0.01 --algo extra:consensus=flow
  sim sweep --preset asynchrony
  sim sweep --config study.yaml --out study --slurm 20 --sbatch=--time=60`,
		Args: noArguments,
	}
	o := &sweepOptions{options: *defaultOptions()}
	layers := addFlags(cmd, o)
	cmd.Flags().MarkHidden("checkpoint")
	cmd.Flags().MarkHidden("timeline")
	cmd.Flags().Lookup("force").Usage = "replace the files of an earlier sweep in --out"
	cmd.Flags().Lookup("jobs").Usage = "the most runs of a sweep at once; by default one for each core"
	cmd.Flags().Lookup("max-memory").Usage = "GiB for all the runs at once, which are fewer where it is short; by default 16"
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		axes, err := resolveSweep(cmd, o, layers)
		switch {
		case err != nil:
			return err
		case o.Shard != "" && o.Out == "":
			return usage.Errorf("--shard needs --out, the folder that the shards share")
		case o.Shard != "" && o.Force:
			return usage.Errorf("--force with --shard would remove the other shards' results: give a new --out")
		}
		breaking, err := searchedRange(o.BreakingPoint, layers)
		if err != nil {
			return err
		}
		s, err := sweep.New(o.Config, axes, breaking, o.Seeds)
		if err != nil {
			return err
		}
		o.Out = cmp.Or(o.Out, newFolderName())
		if err := spareConfig(layers.config, o.Out, sweep.SpareInput); err != nil {
			return err
		}
		return carryOutSweep(cmd, o, s)
	}
	return cmd
}

// searchedRange returns the range of --breaking-point, or nil if there is none.
func searchedRange(texts []string, layers *layering) (*sweep.Range, error) {
	if len(texts) == 0 {
		return nil, nil
	} else if len(texts) > 1 {
		return nil, usage.Errorf("--breaking-point is given %d times, and a sweep searches one setting: run a sweep for each, or --vary the others", len(texts))
	}
	layers.clearReplaced([]configfile.Entry{{Key: searchedKey(texts), Values: texts}})
	return sweep.ParseRange(texts[0])
}

// searchedKey returns the setting that the values of --breaking-point name.
func searchedKey(texts []string) string {
	key, _, _ := strings.Cut(strings.Join(texts, ""), "=")
	return sweep.NormalKey(key)
}

// resolveSweep fills o and returns the axes. As with any setting, a layer's vary replaces the
// one beneath it; and a layer that gives a setting one value, or a range to search, stops those
// beneath varying it.
func resolveSweep(cmd *cobra.Command, o *sweepOptions, layers *layering) (axes []sweep.Axis, err error) {
	layers.claim = func(name string, entries []configfile.Entry) (rest []configfile.Entry, err error) {
		for _, e := range entries {
			if key := sweep.NormalKey(e.Key); key == "breaking-point" {
				axes, rest = pinned(axes, searchedKey(e.Values)), append(rest, e)
			} else if key != "vary" {
				axes, rest = pinned(axes, key), append(rest, e)
			}
		}
		for _, e := range entries {
			if sweep.NormalKey(e.Key) != "vary" {
				continue
			} else if axes, err = sweep.ReadAxes(e, filepath.Dir(name)); err != nil {
				return nil, usage.Errorf("%s, line %d: %w", name, e.Line, err)
			}
			layers.clearReplaced(keysOf(axes))
		}
		return rest, nil
	}
	if err := layers.resolve(cmd.Context()); err != nil {
		return nil, err
	}
	if o.Vary == nil {
		for _, key := range slices.DeleteFunc(layers.list.Keys(), func(key string) bool { return !cmd.Flags().Changed(key) }) {
			axes = pinned(axes, key)
		}
		if cmd.Flags().Changed("breaking-point") {
			axes = pinned(axes, searchedKey(o.BreakingPoint))
		}
		return axes, nil
	}
	if axes, err = sweep.ReadAxes(configfile.Entry{Values: o.Vary}, ""); err != nil {
		return nil, err
	}
	for _, e := range keysOf(axes) {
		for _, key := range replacedBy(e.Key) {
			if setting, err := layers.list.Find(key); err == nil && !cmd.Flags().Changed(key) {
				setting.Clear()
			}
		}
	}
	return axes, nil
}

// pinned returns the axes that are left once a higher layer has given key.
func pinned(axes []sweep.Axis, key string) []sweep.Axis {
	return slices.DeleteFunc(axes, func(a sweep.Axis) bool {
		return sweep.NormalKey(a.Key) == key || slices.Contains(replacedBy(key), sweep.NormalKey(a.Key))
	})
}

func keysOf(axes []sweep.Axis) (entries []configfile.Entry) {
	for _, a := range axes {
		entries = append(entries, configfile.Entry{Key: sweep.NormalKey(a.Key), Values: a.Values})
	}
	return entries
}

// carryOutSweep starts or resumes the sweep in o.Out, here or on a cluster.
func carryOutSweep(cmd *cobra.Command, o *sweepOptions, s *sweep.Sweep) (err error) {
	defer watchMemory(cmd, o.MaxMemory)(&err)
	shard, err := sweep.ParseShard(o.Shard)
	switch {
	case err != nil:
		return err
	case o.Checkpoint != 0:
		return usage.Errorf("a sweep keeps each finished run and no checkpoints: leave out --checkpoint")
	case o.Timeline:
		return usage.Errorf("a sweep writes no timeline: leave out --timeline, or add it to the command of one run, which its file in %s has", sweep.CellsDir)
	case o.Slurm == 0 && o.PrintScript, o.Slurm == 0 && cmd.Flags().Changed("sbatch"):
		return usage.Errorf("--sbatch and --print-script need --slurm, the number of shards")
	}
	o.planned = variedLabels(s)
	ctx, screen := cmd.Context(), newConsole(cmd.ErrOrStderr())
	runner := &experiment.Runner{OnProgress: func(task string, done, total int64) {
		if strings.HasPrefix(task, "downloading ") {
			screen.progress(task, done, total)
		}
	}}
	w := &sweep.Worker{
		Sweep: s, Dir: o.Out, Force: o.Force, Shard: shard, Runner: runner,
		Jobs: o.Jobs, MaxMemory: o.MaxMemory, Pace: o.Pace, OnProgress: sweepProgress(screen, s.TaskNoun()+"s"),
	}
	defer w.Close()
	if o.Slurm > 0 {
		return submitSweep(cmd, o, w, screen)
	}
	var failures []string
	err = serving(ctx, &o.options, runner, sweepreport.Live(w), screen, func() error {
		if failures, err = workOnSweep(ctx, w, screen); err != nil {
			return err
		} else if o.Shard == "" {
			return reportSweep(cmd, o.Out, report.Options{})
		}
		for _, failure := range failures {
			screen.say("%s", failure)
		}
		_, err := fmt.Fprintf(cmd.OutOrStdout(), "Shard %s is done. When all are, merge them: sim report %s\n", o.Shard, printable(shell.Quote(o.Out)))
		return err
	})
	if err == nil && len(failures) > 0 {
		return fmt.Errorf("%s failed; the others are kept", report.Counted(len(failures), "run"))
	}
	return err
}

func workOnSweep(ctx context.Context, w *sweep.Worker, screen *console) (failures []string, err error) {
	defer screen.clear()
	if err := w.Prepare(ctx); err != nil {
		return nil, err
	}
	screen.say("%s × %s in %s: %s to do, %d already done", report.Counted(w.Sweep.Cells(), "cell"), report.Counted(w.Sweep.Seeds, "seed"),
		w.Dir, report.Counted(len(w.Pending), w.Sweep.TaskNoun()), w.Kept)
	sayWhatIsRedone(w, screen)
	if failures, err = w.Work(ctx); err != nil {
		screen.say("the finished runs are kept; to go on: sim resume %s", shell.Quote(w.Dir))
	}
	return failures, err
}

func sayWhatIsRedone(w *sweep.Worker, screen *console) {
	if n := len(w.Redone); n > 0 {
		screen.say("this release has other rules for %s than the one that began the sweep, so it does %s again; the earlier files stay in %s, with .format and their format's number after their names",
			w.Changes, report.Counted(n, "finished run"), filepath.Join(w.Dir, sweep.CellsDir))
	}
}

// logEvery is the least time between lines of progress, where there is no terminal for a bar.
const logEvery = 15 * time.Second

func sweepProgress(screen *console, tasks string) func(task string, done, total int64) {
	var began, said time.Time
	return func(task string, done, total int64) {
		if task == sweep.Running {
			task = tasks
		}
		screen.progress(task, done, total)
		switch {
		case task != tasks || screen.terminal:
		case done == 0:
			began, said = time.Now(), time.Now()
		case done < total && time.Since(said) > logEvery:
			said = time.Now()
			left := time.Since(began) / time.Duration(done) * time.Duration(total-done)
			screen.say("%d of %d %s done, about %s left", done, total, tasks, left.Round(time.Second))
		}
	}
}
