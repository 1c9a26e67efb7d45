// Package slurm hands a sweep to Slurm: arrays of shards, then a job that merges them.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// LogsDir is where, in the sweep's folder, the jobs write their output. It must exist.
const LogsDir = "logs"

// A Job is the submission of the sweep in Dir. Its paths are absolute.
type Job struct {
	Program, Dir string
	Shards       int
	PerArray     int      // the most shards in one array
	Flags        []string // for each shard's sim resume
	Options      []string // the user's own, for both sbatch commands
}

var oneOption = regexp.MustCompile(`(?s)^(--[a-z][a-z-]*(=.*)?|-[A-Za-z](\S.*)?)$`)

// With --quiet, sbatch does not print the job's number, which the merge needs. The option does nothing else,
// so it is left out. Among other letters, as in -HQ, it is refused.
var (
	quiet        = regexp.MustCompile(`^(--qui(et?)?|-Q+)$`)
	quietInGroup = regexp.MustCompile(`^-[HOsvW]*Q`)
)

// Check refuses options that sbatch would misread, or that would undo ours.
func (j Job) Check() error {
	for _, option := range j.Options {
		name, _, _ := strings.Cut(option, "=")
		if !oneOption.MatchString(option) || quietInGroup.MatchString(option) && !quiet.MatchString(option) {
			return usage.Errorf("--sbatch %q is not one option: write each as in --sbatch=--partition=short", option)
		} else if name == "--array" || name == "--wrap" || strings.HasPrefix(option, "-a") {
			return usage.Errorf("--sbatch %q: sim sets that option itself; --slurm gives the size of the array", option)
		}
	}
	if strings.Contains(filepath.ToSlash(j.Dir), `\`) {
		return usage.Errorf("Slurm cannot write its logs under %s, which has a backslash: give another --out", j.Dir)
	}
	return nil
}

// allowance begins each job. Without cgroups Go would take the whole node for its own, and with
// them it still does not see the memory. Runs get 80% of that, and the collector aims below 90%.
const allowance = `cpus=${SLURM_CPUS_ON_NODE:-1}
mib=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cpus))}
export GOMAXPROCS="$cpus"
echo "processors from Slurm: $cpus" >&2
memory=
if [ "$mib" -gt 0 ]; then
  export GOMEMLIMIT="$((mib * 921))KiB"
  memory="--max-memory=$((mib * 781))e-6"
  echo "memory from Slurm: $mib MiB; for more, submit with --sbatch=--mem=SIZE" >&2
fi
`

// parentMemory are the variables that give the memory of an allocation. Slurm sets only one of them for
// a job, so another that came from the submitter's own allocation would pass for the job's.
var parentMemory = []string{"SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU"}

// arguments puts the user's options after those that they may override, and before the rest.
func (j Job) arguments(name, log, command string, fixed ...string) []string {
	logs := strings.ReplaceAll(filepath.Join(j.Dir, LogsDir), "%", "%%")
	own := []string{"--job-name=" + name, "--output=" + filepath.Join(logs, log)}
	theirs := slices.DeleteFunc(slices.Clone(j.Options), quiet.MatchString)
	return slices.Concat(own, theirs, fixed, []string{"--parsable", "--wrap=" + allowance + "exec " + command})
}

// arrays each count from 0, because Slurm bounds an array's indices and not only their number.
func (j Job) arrays() (all [][]string) {
	for first := 0; first < j.Shards; first += j.PerArray {
		// The user's own --max-memory comes later, and so counts.
		command := fmt.Sprintf(`%s $memory --shard "$((%d + SLURM_ARRAY_TASK_ID))/%d" %s`,
			shell.Join(j.Program, "resume", j.Dir), first, j.Shards, shell.Join(j.Flags...))
		indices := fmt.Sprintf("--array=0-%d", min(j.PerArray, j.Shards-first)-1)
		all = append(all, j.arguments("sim-sweep", "shard-%A-%a.log", strings.TrimSpace(command), indices))
	}
	return all
}

func (j Job) merge() []string {
	return j.arguments("sim-report", "report-%j.log", shell.Join(j.Program, "report", j.Dir))
}

// after lets the merge run however the shards end, so that it can name what is missing.
const after = "--dependency=afterany"

// Script returns a shell script that does what Submit does.
func (j Job) Script() string {
	lines := func(arguments []string) string {
		text := "sbatch"
		for _, argument := range arguments {
			text += " \\\n  " + shell.Quote(argument)
		}
		return text
	}
	script := "#!/bin/sh\n# Submits the shards of a sweep, and a job that merges them when all have ended.\nset -eu\n"
	script += "unset " + strings.Join(parentMemory, " ") + "\narrays=\n"
	for _, array := range j.arrays() {
		script += "array=$(" + lines(array) + ")\narrays=$arrays:${array%%;*}\n"
	}
	return script + lines(j.merge()) + " \\\n  \"" + after + "$arrays\"\n"
}

// Submit submits the jobs and returns their numbers.
func (j Job) Submit(ctx context.Context) (arrays []string, merge string, err error) {
	for _, arguments := range j.arrays() {
		array, err := sbatch(ctx, arguments)
		if err != nil && arrays != nil {
			err = fmt.Errorf("only the first %d shards were submitted, as job %s; when they have ended, submit the rest with %s: %w",
				len(arrays)*j.PerArray, strings.Join(arrays, ", "), shell.Join("sim", "resume", j.Dir, "--slurm", strconv.Itoa(j.Shards)), err)
		}
		if err != nil {
			return nil, "", err
		}
		arrays = append(arrays, array)
	}
	if merge, err = sbatch(ctx, append(j.merge(), after+":"+strings.Join(arrays, ":"))); err != nil {
		err = fmt.Errorf("the shards are job %s, but the merge was not submitted; when they have ended, run %s: %w",
			strings.Join(arrays, ", "), shell.Join("sim", "report", j.Dir), err)
	}
	return arrays, merge, err
}

// jobNumber is the line that --parsable prints, with the cluster's name where there are several.
var jobNumber = regexp.MustCompile(`(?m)^([0-9]+)(;.*)?$`)

func sbatch(ctx context.Context, arguments []string) (string, error) {
	command := exec.CommandContext(ctx, "sbatch", arguments...)
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(parentMemory, name)
	})
	out, err := command.Output()
	var refusal *exec.ExitError
	switch number := jobNumber.FindSubmatch(out); {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.As(err, &refusal):
		return "", fmt.Errorf("sbatch refused the job (%w): %s", err, bytes.Join(bytes.Fields(refusal.Stderr), []byte(" ")))
	case err != nil:
		return "", err
	case number == nil:
		return "", fmt.Errorf("sbatch gave no job number, but %q", out)
	default:
		return string(number[1]), nil
	}
}
