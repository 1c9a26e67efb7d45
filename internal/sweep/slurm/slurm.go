// Package slurm hands a sweep to Slurm: an array of shards, then a job that merges them.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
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
	Flags        []string // for each shard's sim resume
	Options      []string // the user's own, for both sbatch commands
}

var oneOption = regexp.MustCompile(`(?s)^(--[a-z][a-z-]*(=.*)?|-[A-Za-z](\S.*)?)$`)

// Check refuses options that sbatch would misread, or that would undo ours.
func (j Job) Check() error {
	for _, option := range j.Options {
		name, _, _ := strings.Cut(option, "=")
		if !oneOption.MatchString(option) {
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

// arguments puts the user's options after those that they may override, and before the rest.
func (j Job) arguments(name, log, command string, fixed ...string) []string {
	logs := strings.ReplaceAll(filepath.Join(j.Dir, LogsDir), "%", "%%")
	own := []string{"--job-name=" + name, "--output=" + filepath.Join(logs, log)}
	return slices.Concat(own, j.Options, fixed, []string{"--parsable", "--wrap=exec " + command})
}

func (j Job) array() []string {
	command := shell.Join(slices.Concat([]string{j.Program, "resume", j.Dir}, j.Flags)...)
	command += fmt.Sprintf(` --shard "$SLURM_ARRAY_TASK_ID/%d"`, j.Shards)
	return j.arguments("sim-sweep", "shard-%A-%a.log", command, fmt.Sprintf("--array=0-%d", j.Shards-1))
}

func (j Job) merge() []string {
	return j.arguments("sim-report", "report-%j.log", shell.Join(j.Program, "report", j.Dir))
}

// after lets the merge run however the shards end, so that it can name what is missing.
const after = "--dependency=afterany:"

// Script returns a shell script that does what Submit does.
func (j Job) Script() string {
	lines := func(arguments []string) string {
		text := "sbatch"
		for _, argument := range arguments {
			text += " \\\n  " + shell.Quote(argument)
		}
		return text
	}
	return "#!/bin/sh\n# Submits the shards of a sweep, and a job that merges them when all have ended.\nset -eu\n" +
		"array=$(" + lines(j.array()) + ")\n" +
		lines(j.merge()) + " \\\n  \"" + after + "${array%%;*}\"\n"
}

// Find refuses a machine that has no Slurm.
func Find() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return usage.Errorf("--slurm needs the program sbatch, which is not on PATH: run this on the cluster, or add --print-script")
	}
	return nil
}

// Submit submits the two jobs and returns their numbers.
func (j Job) Submit(ctx context.Context) (array, merge string, err error) {
	if array, err = sbatch(ctx, j.array()); err != nil {
		return "", "", err
	}
	if merge, err = sbatch(ctx, append(j.merge(), after+array)); err != nil {
		err = fmt.Errorf("the shards are job %s, but the merge was not submitted; when they have ended, run %s: %w", array, shell.Join("sim", "report", j.Dir), err)
	}
	return array, merge, err
}

// jobNumber is the line that --parsable prints, with the cluster's name where there are several.
var jobNumber = regexp.MustCompile(`(?m)^([0-9]+)(;.*)?$`)

func sbatch(ctx context.Context, arguments []string) (string, error) {
	out, err := exec.CommandContext(ctx, "sbatch", arguments...).Output()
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
