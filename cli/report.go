package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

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
