package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/process"
	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

func runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run one or more methods on one problem and network",
		Example: `  sim run --data a9a --algo daccgd:rounds=5 --algo extra:step=tuned
  sim run --graph ring --nodes 12 --dynamics dropout:p=0.2 --eps 1e-8
  sim run --drop 0.2 --algo daccgd --algo daccgd:consensus=ratio,rounds=20
  sim list    (the methods, graphs and so on, with their options)`,
		Args: noArguments,
	}
	o := defaultOptions()
	layers := addFlags(cmd, o)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := layers.resolve(cmd.Context()); err != nil {
			return err
		}
		o.Out = cmp.Or(o.Out, newFolderName())
		if err := spareConfig(layers.config, o.Out, journal.SpareInput); err != nil {
			return err
		}
		return carryOut(cmd, o, (*experiment.Runner).Run)
	}
	return cmd
}

// spareConfig refuses to write over a configuration, unless it is the config.yaml that sim wrote there.
// spare is the check of a run's folder or of a sweep's.
func spareConfig(config, out string, spare func(out, flag, path string) error) error {
	err := spare(out, "config", config)
	if err == nil {
		return nil
	}
	content, _ := os.ReadFile(config)
	if filepath.Base(config) == record.ConfigFile && bytes.Contains(content, []byte(record.ConfigMark)) {
		return nil
	}
	return err
}

// newFolderName sorts by time, and differs between runs that start in the same second.
func newFolderName() string {
	return filepath.Join("results", fmt.Sprintf("%s-%04x", time.Now().Format("20060102-150405"), rand.N(1<<16)))
}

// carryOut starts or resumes a run, and presents it.
func carryOut(cmd *cobra.Command, o *options, start func(*experiment.Runner, context.Context, experiment.Config, func(experiment.Row)) (*experiment.Result, error)) (err error) {
	interrupted := cmd.Context()
	defer watchMemory(cmd, o.MaxMemory)(&err)
	ctx, screen := cmd.Context(), newConsole(cmd.ErrOrStderr())
	runner := &experiment.Runner{OnNote: screen.note, OnProgress: screen.progress}
	var begun atomic.Bool // until then the folder may hold an earlier run
	page := report.Live(func() string {
		if begun.Load() {
			return o.Out
		}
		return ""
	})
	return serving(ctx, o, runner, page, screen, func() error {
		defer context.AfterFunc(interrupted, func() { screen.say("stopping; a second Ctrl-C quits at once") })()
		result, err := start(runner, ctx, o.Config, func(experiment.Row) {
			if !begun.Swap(true) {
				process.Settle()
				report.Remove(o.Out, journal.Hide) // it shows an earlier trace
			}
		})
		screen.clear()
		if result == nil {
			return err
		}
		if err == nil {
			return presentFinished(ctx, cmd.OutOrStdout(), o.Out, result)
		}
		return cmp.Or(presentInterrupted(ctx, cmd.OutOrStdout(), screen, o.Out, result), err)
	})
}

// present prints the result, and writes its report. The table is printed even if that fails.
func present(ctx context.Context, out io.Writer, dir string, result *experiment.Result) error {
	r, err := report.Read(ctx, dir)
	if err != nil {
		return cmp.Or(printResult(out, report.OfSummary(result)), err)
	}
	if err := printResult(out, r); err != nil {
		return err
	}
	return r.Write(ctx, report.Options{})
}

func presentFinished(ctx context.Context, out io.Writer, dir string, result *experiment.Result) error {
	if err := present(ctx, out, dir, result); err != nil {
		return err
	}
	_, err := fmt.Fprintf(out, "\nFiles are in %s; open %s there.\n", printable(dir), record.ReportFile)
	return err
}

func presentInterrupted(ctx context.Context, out io.Writer, screen *console, dir string, result *experiment.Result) error {
	const timeForReport = 600 * time.Millisecond
	hurry, cancel := context.WithTimeout(context.WithoutCancel(ctx), timeForReport)
	defer cancel()
	if err := present(hurry, out, dir, result); errors.Is(err, context.DeadlineExceeded) {
		screen.say("there was no time for the report; to make it: sim report %s", shell.Quote(dir))
	} else if err != nil {
		return err
	}
	if result.Resumable {
		screen.say("to go on: sim resume %s", shell.Quote(dir))
	}
	return nil
}
