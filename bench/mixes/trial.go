//go:build unix

package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
)

// A trial does one mix in three ways. Each way works in a folder of its own beside the mix's files, and writes
// to "out" there, so that no path differs between them.
type trial struct {
	*mix
	sim, dir string
	counts   *tally
	commands []string // so far, for the report of a fault
}

// The folders of the three ways.
const whole, cores, killed = "whole", "cores", "killed"

// A refusal is sim's message on a mix that it does not take.
type refusal string

var particulars = regexp.MustCompile(`[0-9]+|^.*sim: `)

func (r refusal) Error() string {
	return "refused: " + particulars.ReplaceAllString(string(r), "")
}

func (t *trial) out(way string) string { return filepath.Join(t.dir, way, "out") }

// compare returns a refusal, a fault, or nil.
func (t *trial) compare() error {
	var err error
	for _, sub := range []string{whole, cores, killed, "sites"} {
		err = cmp.Or(err, os.MkdirAll(filepath.Join(t.dir, sub), 0o777))
	}
	for name, content := range t.files {
		err = cmp.Or(err, os.WriteFile(filepath.Join(t.dir, name), []byte(content), 0o666))
	}
	if err != nil {
		return err
	}
	if err := t.run(whole, 1, t.command("--jobs", "1")...); err != nil {
		return err
	}
	for _, do := range []func() error{t.onSeveralCores, t.killAndResume} {
		if err := do(); err != nil {
			return errors.New(err.Error()) // which is a fault even if it is a refusal
		}
	}
	return cmp.Or(difference(t.out(whole), t.out(cores)), difference(t.out(whole), t.out(killed)))
}

func (t *trial) command(more ...string) []string {
	name := "run"
	if t.sweep {
		name = "sweep"
	}
	return slices.Concat([]string{name}, t.flags, []string{"--out", "out"}, more)
}

func (t *trial) onSeveralCores() error {
	count, jobs := 2+t.IntN(3), t.oneOf("1", "2", "3")
	if !t.sweep || t.chance(0.4) {
		return t.run(cores, count, t.command("--jobs", jobs)...)
	}
	for _, shard := range t.Perm(2) {
		if err := t.run(cores, count, t.command("--jobs", jobs, "--shard", fmt.Sprint(shard, "/2"))...); err != nil {
			return err
		}
	}
	return t.run(cores, count, "report", "out")
}

// killAndResume sometimes kills the resume as well, and sometimes begins with half of the budget.
func (t *trial) killAndResume() error {
	var options []string
	if !t.sweep {
		options = strings.Fields(t.oneOf("", "--checkpoint 1ns", "--checkpoint 3ms", "--checkpoint 10ms"))
	}
	span, iterations, err := t.extent()
	if err != nil {
		return err
	}
	if t.chance(0.8) { // most mixes are otherwise over too soon to aim at
		options = append(options, "--pace", "1ms")
		span += time.Duration(iterations) * time.Millisecond
	}
	begin, resume := t.command(options...), []string{"resume", "out"}
	if t.extendable && t.chance(0.4) {
		begin[slices.Index(begin, "--iters")+1] = fmt.Sprint(t.iters / 2)
		resume = append(resume, "--iters", fmt.Sprint(t.iters))
		span /= 2
	}
	if err := t.kill(span, begin); err != nil {
		return err
	}
	if t.chance(0.3) {
		if err := t.kill(span/2, slices.Concat(resume, options)); err != nil {
			return err
		}
	}
	return t.run(killed, 1+t.IntN(2), resume...)
}

// extent returns how long the whole mix took before its report, and about how many iterations came one after another.
func (t *trial) extent() (span time.Duration, iterations int, _ error) {
	out := t.out(whole)
	firstFile, lastFile := filepath.Join(record.CheckpointDir, "lock"), record.SummaryFile
	if t.sweep {
		firstFile, lastFile = record.SweepFile, sweep.CellsDir
		iterations = finishedRuns(out) * t.iters / 2
	} else if summary, err := record.ReadSummary(out); err == nil {
		for _, run := range summary.Runs {
			iterations = max(iterations, run.Iterations)
		}
	}
	began, err1 := os.Stat(filepath.Join(out, firstFile))
	ended, err2 := os.Stat(filepath.Join(out, lastFile))
	if err := cmp.Or(err1, err2); err != nil {
		return 0, 0, err
	}
	return ended.ModTime().Sub(began.ModTime()), iterations, nil
}

func finishedRuns(out string) int {
	runs, _ := filepath.Glob(filepath.Join(out, sweep.CellsDir, "*.json"))
	return len(runs)
}

// A process is a sim that has started.
type process struct {
	*exec.Cmd
	stderr strings.Builder
	ended  chan struct{}
}

// longest is the time after which a sim counts as hung.
const longest = 2 * time.Minute

func (t *trial) start(way string, cores int, args []string) (*process, error) {
	t.commands = append(t.commands, fmt.Sprintf("(cd %s && GOMAXPROCS=%d %s)", way, cores, shell.Join(append([]string{t.sim}, args...)...)))
	p := &process{Cmd: exec.Command(t.sim, args...), ended: make(chan struct{})}
	p.Dir = filepath.Join(t.dir, way)
	p.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	p.Stderr = &p.stderr
	if err := p.Start(); err != nil {
		return nil, err
	}
	hung := time.AfterFunc(longest, func() { p.Process.Signal(syscall.SIGQUIT) })
	go func() {
		p.Wait()
		hung.Stop()
		t.counts.processor += p.ProcessState.UserTime() + p.ProcessState.SystemTime()
		close(p.ended)
	}()
	return p, nil
}

// wait returns an error unless the process ends with one of the statuses. A signal's is −1.
func (p *process) wait(statuses ...int) error {
	<-p.ended
	status, said := p.ProcessState.ExitCode(), strings.TrimSpace(p.stderr.String())
	lastLine := said[strings.LastIndex(said, "\n")+1:]
	switch {
	case strings.Contains(said, "damaged"):
	case slices.Contains(statuses, status):
		return nil
	case status == 2 && strings.HasPrefix(lastLine, "sim: "): // Go's own crashes have that status too
		return refusal(lastLine)
	}
	return fmt.Errorf("sim ended with %v:\n%s", p.ProcessState, said)
}

func (t *trial) run(way string, cores int, args ...string) error {
	p, err := t.start(way, cores, args)
	if err != nil {
		return err
	}
	return p.wait(0)
}

// kill starts sim, and sends it a signal within span of when it has written its settings.
func (t *trial) kill(span time.Duration, args []string) error {
	signal := []syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGTERM, syscall.SIGINT}[t.IntN(4)]
	delay := time.Duration(t.Float64() * float64(span))
	config := filepath.Join(t.out(killed), record.ConfigFile)
	before, _ := os.Stat(config)
	p, err := t.start(killed, 1+t.IntN(2), args)
	if err != nil {
		return err
	}
	for !p.endsWithin(2 * time.Millisecond) {
		now, err := os.Stat(config)
		if err == nil && (t.sweep || !os.SameFile(before, now)) { // a sweep's resume writes none
			break
		}
	}
	p.endsWithin(delay)
	p.Process.Signal(signal)
	t.commands[len(t.commands)-1] += fmt.Sprintf(" # signal %d, %v after it wrote %s", signal, delay.Round(time.Millisecond), record.ConfigFile)
	if err := p.wait(0, 130, -1); err != nil {
		return err
	}
	t.countKill()
	return nil
}

func (p *process) endsWithin(wait time.Duration) bool {
	select {
	case <-p.ended:
		return true
	case <-time.After(wait):
		return false
	}
}

// countKill looks at the folder to see whether the kill left work undone.
func (t *trial) countKill() {
	out := t.out(killed)
	var unfinished, hasState bool
	if t.sweep {
		unfinished = finishedRuns(out) < finishedRuns(t.out(whole))
		hasState = finishedRuns(out) > 0
	} else {
		summary, err := record.ReadSummary(out)
		interrupted := func(run record.Run) bool { return run.Status == record.Interrupted }
		unfinished = errors.Is(err, fs.ErrNotExist) || err == nil && (len(summary.Runs) < len(summary.Methods) || slices.ContainsFunc(summary.Runs, interrupted))
		states, _ := filepath.Glob(filepath.Join(out, record.CheckpointDir, "*.state"))
		hasState = len(states) > 0
	}
	t.counts.kills++
	if unfinished {
		t.counts.midRun++
	}
	if unfinished && hasState {
		t.counts.withState++
	}
}
