package cli

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/sweep"
)

func resumeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "resume DIR",
		Short: "Finish an interrupted run or sweep, or extend it with a larger --iters, --until or --seeds",
		Args:  oneFolder,
	}
	o := &sweepOptions{options: *defaultOptions()}
	layers := addFlags(cmd, o, settings.Of(o).With(settings.Resume).Keys()...)
	cmd.Flags().Lookup("iters").Usage = "extend the run to this many iterations"
	cmd.Flags().Lookup("until").Usage = "extend the run to this much virtual time"
	cmd.Flags().Lookup("jobs").Usage = "the most methods of a run, or runs of a sweep, at once"
	cmd.Flags().Lookup("seeds").Usage = "extend the sweep to this many seeds"
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := layers.resolve(cmd.Context()); err != nil {
			return err
		}
		if o.Out = args[0]; sweep.IsFolder(o.Out) {
			return resumeSweep(cmd, o)
		}
		sweepOnly := settings.Of(o).With(settings.Sweep).Keys()
		if i := slices.IndexFunc(sweepOnly, cmd.Flags().Changed); i >= 0 {
			return usage.Errorf("--%s is for a sweep, and %s holds none", sweepOnly[i], o.Out)
		}
		return carryOut(cmd, &o.options, (*experiment.Runner).Resume)
	}
	return cmd
}

func resumeSweep(cmd *cobra.Command, o *sweepOptions) error {
	if o.Iters != 0 || o.Until != 0 {
		return usage.Errorf("a sweep keeps no checkpoints, so --iters and --until cannot extend it: start a new sweep")
	}
	s, err := sweep.Read(o.Out)
	if err != nil {
		return err
	} else if o.Seeds != 0 && o.Seeds < s.Seeds {
		return usage.Errorf("--seeds %d is below the sweep's own %d: resuming can only extend a sweep", o.Seeds, s.Seeds)
	}
	if o.Slurm > 0 && len(o.Sbatch) == 0 {
		newConsole(cmd.ErrOrStderr()).note("the folder does not keep --sbatch options, so these jobs get none: give them again if they are needed")
	}
	s.Seeds = max(s.Seeds, o.Seeds)
	return carryOutSweep(cmd, o, s)
}
