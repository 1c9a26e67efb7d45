package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

func reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild the tables, figures and page from a run's or a sweep's files",
		Args:  oneFolder,
		Example: `  sim report DIR
  sim report DIR --x time --x-range :2s --y-range 1e-10: --method daccgd --method extra
  sim report SWEEP --x bytes --log-x --cell drop=0.1`,
	}
	var o report.Options
	layers := addFlags(cmd, &o, settings.Of(&o).Keys()...)
	layers.noSpecs = true
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := layers.resolve(cmd.Context()); err != nil {
			return err
		}
		dir := args[0]
		if sweep.IsFolder(dir) {
			return reportSweep(cmd, dir, o)
		}
		if _, err := os.Stat(filepath.Join(dir, record.SummaryFile)); err != nil {
			return usage.Errorf("%s has no %s: give the folder of a run or a sweep", dir, record.SummaryFile)
		}
		r, err := report.Read(cmd.Context(), dir)
		if err != nil {
			return err
		}
		if err := r.Write(cmd.Context(), o); err != nil {
			return err
		}
		if err := printResult(cmd.OutOrStdout(), r); err != nil {
			return err
		}
		written := []string{printable(filepath.Join(dir, record.ReportFile))}
		if cmd.Flags().NFlag() > 0 {
			for _, path := range r.Plots() {
				written = append(written, printable(filepath.Join(dir, path)))
			}
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "\nWrote %s.\n", report.Listed(written))
		return err
	}
	return cmd
}
