package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/sweep/slurm"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// submitSweep checks the sweep and prepares its folder here, so that no mistake waits in a
// queue, and the jobs have only to resume it.
func submitSweep(cmd *cobra.Command, o *sweepOptions, w *sweep.Worker, screen *console) error {
	job, err := slurmJob(o)
	if err == nil {
		err = w.Prepare(cmd.Context())
	}
	screen.clear()
	if err != nil {
		return err
	}
	sayWhatIsRedone(w, screen)
	logs := filepath.Join(o.Out, slurm.LogsDir)
	if err := os.MkdirAll(logs, 0o777); err != nil {
		return err
	}
	if slurm.Fleeting(job.Program) {
		if job.Program, err = slurm.Keep(job.Program, logs); err != nil {
			return err
		}
		screen.say("go run does not keep its program, so the jobs run a copy: %s", job.Program)
	}
	job.Shards, job.PerArray = min(job.Shards, w.Sweep.Tasks()), slurm.ArrayLimit(cmd.Context())
	if o.PrintScript {
		screen.say("%s is prepared, and nothing is submitted until the script is run", o.Out)
		_, err := io.WriteString(cmd.OutOrStdout(), job.Script())
		return err
	}
	arrays, merge, err := job.Submit(cmd.Context())
	if err != nil {
		return err
	}
	as := "job " + arrays[0] + ", an array of"
	if len(arrays) > 1 {
		as = "jobs " + strings.Join(arrays, ", ") + ", arrays that share"
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Submitted %s as %s %s; job %s then writes %s. Logs are in %s.\n",
		report.Counted(len(w.Pending), w.Sweep.TaskNoun()), as, report.Counted(job.Shards, "shard"), merge, printable(filepath.Join(o.Out, record.ReportFile)), printable(logs))
	return err
}

func slurmJob(o *sweepOptions) (job slurm.Job, err error) {
	if o.Shard != "" {
		return job, usage.Errorf("--slurm makes the shards itself: leave out --shard")
	} else if o.MetricsAddr != "" || o.MetricsNodes != 0 || o.Linger != 0 || o.Pace != 0 {
		return job, usage.Errorf("jobs under --slurm cannot be watched: leave out --metrics-addr, --metrics-nodes, --linger and --pace")
	}
	job = slurm.Job{Shards: o.Slurm, Options: o.Sbatch}
	if o.Jobs != 0 {
		job.Flags = append(job.Flags, "--jobs", strconv.Itoa(o.Jobs))
	}
	if o.MaxMemory != 0 {
		job.Flags = append(job.Flags, "--max-memory", spec.Format(o.MaxMemory))
	}
	if job.Dir, err = filepath.Abs(o.Out); err != nil {
		return job, err
	}
	if job.Program, err = os.Executable(); err != nil {
		return job, fmt.Errorf("finding this program, for the jobs to run: %w", err)
	}
	if err := job.Check(); err != nil || o.PrintScript {
		return job, err
	}
	return job, slurm.Find()
}
