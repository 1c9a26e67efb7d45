package cli

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/record"
	"github.com/gossiplab/gossiplab/internal/report"
)

func resumeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "resume DIR",
		Short: "Finish an interrupted run or sweep, or extend a run with a larger --iters",
		Args:  oneFolder,
	}
	o := defaultOptions()
	layers := addFlags(cmd, o, "iters", "pace", "checkpoint", "max-memory", "metrics-addr", "metrics-nodes", "linger")
	cmd.Flags().Lookup("iters").Usage = "extend the run to this many iterations"
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := layers.resolve(cmd.Context()); err != nil {
			return err
		}
		o.Out = args[0]
		return carryOut(cmd, o, (*experiment.Runner).Resume)
	}
	return cmd
}

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild the tables, figures and page from a run's or a sweep's files",
		Args:  oneFolder,
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := args[0]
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
