package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

func resumeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "resume DIR",
		Short: "Finish an interrupted run or sweep, or extend it with a larger --iters or --seeds",
		Args:  oneFolder,
	}
	o := &sweepOptions{options: *defaultOptions()}
	layers := addFlags(cmd, o, append([]string{"iters", "pace", "checkpoint", "max-memory", "metrics-addr", "metrics-nodes", "linger"}, sweepOnly...)...)
	cmd.Flags().Lookup("iters").Usage = "extend the run to this many iterations"
	cmd.Flags().Lookup("seeds").Usage = "extend the sweep to this many seeds"
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := layers.resolve(cmd.Context()); err != nil {
			return err
		}
		if o.Out = args[0]; sweep.IsFolder(o.Out) {
			return resumeSweep(cmd, o)
		}
		if i := slices.IndexFunc(sweepOnly, cmd.Flags().Changed); i >= 0 {
			return usage.Errorf("--%s is for a sweep, and %s holds none", sweepOnly[i], o.Out)
		}
		return carryOut(cmd, &o.options, (*experiment.Runner).Resume)
	}
	return cmd
}

func resumeSweep(cmd *cobra.Command, o *sweepOptions) error {
	if o.Iters != 0 {
		return usage.Errorf("a sweep keeps no checkpoints, so --iters cannot extend it: start a new sweep")
	}
	s, err := sweep.Read(o.Out)
	if err != nil {
		return err
	} else if o.Seeds != 0 && o.Seeds < s.Seeds {
		return usage.Errorf("--seeds %d is below the sweep's own %d: resuming can only extend a sweep", o.Seeds, s.Seeds)
	}
	s.Seeds = max(s.Seeds, o.Seeds)
	return carryOutSweep(cmd, o, s)
}

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild the tables, figures and page from a run's or a sweep's files",
		Args:  oneFolder,
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := args[0]
			if sweep.IsFolder(dir) {
				return reportSweep(cmd, dir)
			}
			if _, err := os.Stat(filepath.Join(dir, record.SummaryFile)); err != nil {
				return usage.Errorf("%s has no %s: give the folder of a run or a sweep", dir, record.SummaryFile)
			}
			if err := report.Build(cmd.Context(), dir); err != nil {
				return err
			}
			result, err := record.ReadSummary(dir)
			if err == nil {
				err = printResult(cmd.OutOrStdout(), result)
			}
			if err == nil {
				_, err = fmt.Fprintf(cmd.OutOrStdout(), "\nWrote %s.\n", printable(filepath.Join(dir, record.ReportFile)))
			}
			return err
		},
	}
}
