package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Shard is a fixed share of a sweep's tasks. The zero value is all of them.
type Shard struct{ Index, Count int }

// ParseShard reads "0/4", or nothing.
func ParseShard(text string) (Shard, error) {
	if text == "" {
		return Shard{}, nil
	}
	left, right, _ := strings.Cut(text, "/")
	index, err1 := strconv.Atoi(left)
	count, err2 := strconv.Atoi(right)
	if err1 != nil || err2 != nil || index < 0 || index >= count {
		return Shard{}, usage.Errorf("--shard must be i/n with i from 0 to n−1, such as 0/4, not %q", text)
	}
	return Shard{index, count}, nil
}

// has is asked about the i-th of the n tasks of one seed. It deals the tasks in turn,
// so more seeds move none. Where each seed would be dealt alike,
// it starts one shard further on, so that a costly cell does not always fall to the same one.
func (sh Shard) has(repeat, i, n int) bool {
	shift := 0
	if sh.Count > 0 && n%sh.Count == 0 {
		shift = repeat
	}
	return sh.Count == 0 || (repeat*n+i+shift)%sh.Count == sh.Index
}

// A Worker does one process's share of a sweep: Prepare, then Work, then Close.
type Worker struct {
	Sweep     *Sweep
	Dir       string
	Force     bool
	Shard     Shard
	Runner    *experiment.Runner
	Jobs      int           // the most runs at once; by default one for each core
	MaxMemory float64       // GiB for those runs together; by default 16
	Pace      time.Duration // as in a run
	// OnProgress, if set, is told how many cells are checked, and later how many runs are done.
	OnProgress func(task string, done, total int64)

	Pending []Run // the tasks of this share that are missing or had failed, set by Prepare
	Kept    int   // those that are finished
	// Redone are those of Pending that an earlier release finished by other rules, each with its format.
	Redone  map[Run]int
	Changes Changes // those rules

	lock      *flock.Flock
	prepared  atomic.Bool
	written   atomic.Int64 // files of runs
	recorders sync.Map     // by Run, of those under way
}

// The tasks that OnProgress is told of.
const (
	Checking  = "checking cells"
	Running   = "runs"
	comparing = "comparing defaults"
)

// Prepare checks every cell, and only then takes the folder.
func (w *Worker) Prepare(ctx context.Context) error {
	s := w.Sweep
	if err := s.validate(); err != nil {
		return err
	} else if err := s.digestFiles(ctx); err != nil {
		return err
	}
	earlier, err := s.peek(w.Dir, w.Force)
	if err != nil {
		return err
	} else if earlier != nil {
		s.Seeds = cmp.Or(s.Seeds, earlier.Seeds)
		if err := w.upgrade(ctx, earlier); err != nil {
			return err
		}
	}
	s.Seeds = max(s.Seeds, 1)

	id, cells, methods := s.id(), s.Cells(), s.tasksInCell()
	unchecked := make([]bool, cells)
	w.Redone, w.Changes = map[Run]int{}, Changes{}
	for _, r := range s.schedule() {
		unchecked[r.Cell] = unchecked[r.Cell] || earlier == nil
		if !w.Shard.has(r.Repeat, r.Cell*methods+r.Method, cells*methods) {
			continue
		}
		_, done, err := s.follow(r, func(r Run) (*Result, error) {
			if earlier == nil {
				return nil, nil
			}
			result, _, err := s.readResult(w.Dir, id, r)
			if result != nil && s.outdated(result) {
				w.Redone[r] = result.Format
				w.Changes.add(s.changesFor(result))
				result = nil
			}
			return result, cmp.Or(err, ctx.Err())
		})
		if err != nil {
			return err
		} else if done {
			w.Kept++
		} else {
			w.Pending, unchecked[r.Cell] = append(w.Pending, r), true
		}
	}

	w.Jobs = cmp.Or(w.Jobs, cores.Count())
	checks := slices.DeleteFunc(s.schedule(), func(r Run) bool { return r.Repeat > 0 || r.Method > 0 || !unchecked[r.Cell] })
	for i, task := range checks {
		for _, r := range s.firstRuns(task) {
			if err := cmp.Or(w.check(ctx, r), ctx.Err()); err != nil {
				return s.inCell(r, err)
			}
		}
		w.progress(Checking, i+1, len(checks))
	}
	if err := w.enter(); err != nil {
		return err
	}
	if err := s.claim(w.Dir); err != nil {
		return err
	}
	w.prepared.Store(true)
	return s.keepScripts(w.Dir)
}

// check also lowers Jobs until that many runs of this cell fit in memory together.
func (w *Worker) check(ctx context.Context, r Run) error {
	c, _, err := w.Sweep.Config(r)
	if err != nil {
		return err
	}
	whole := cmp.Or(w.MaxMemory, settings.DefaultMaxMemory)
	fits := func(jobs int) error {
		c.MaxMemory = whole / float64(jobs)
		return w.Runner.Check(ctx, c)
	}
	if fits(w.Jobs) == nil {
		return nil
	} else if err := fits(1); err != nil {
		return err
	}
	for w.Jobs = max(w.Jobs/2, 1); w.Jobs > 1 && fits(w.Jobs) != nil; {
		w.Jobs /= 2
	}
	return nil
}

// schedule orders the tasks by problem, seed and network, so that those which share an optimum
// or a graph sequence come together and find it in the Runner's small cache.
func (s *Sweep) schedule() []Run {
	ranks := func(trait settings.Trait) []int {
		rank := make([]int, s.Cells())
		for cell := range rank {
			for i, k := range s.Place(cell) {
				if owner, _, _ := strings.Cut(s.Axes[i].Key, "."); hasTrait(NormalKey(owner), trait) {
					rank[cell] = rank[cell]*len(s.Axes[i].Values) + k
				}
			}
		}
		return rank
	}
	problem, network := ranks(settings.Problem), ranks(settings.Graphs)
	runs := make([]Run, s.Tasks())
	for i := range runs {
		runs[i] = s.task(i)
	}
	slices.SortFunc(runs, func(a, b Run) int {
		return cmp.Or(problem[a.Cell]-problem[b.Cell], a.Repeat-b.Repeat, network[a.Cell]-network[b.Cell], a.Cell-b.Cell, a.Method-b.Method)
	})
	return runs
}

func (w *Worker) progress(task string, done, total int) {
	if w.OnProgress != nil {
		w.OnProgress(task, int64(done), int64(total))
	}
}

// Work does the tasks in Pending. A run that fails is recorded, and named in what Work returns; an
// error means that the work stopped.
func (w *Worker) Work(ctx context.Context) (failures []string, _ error) {
	id := w.Sweep.id()
	var mu sync.Mutex
	var done int
	w.progress(Running, 0, len(w.Pending))
	err := cores.Each(ctx, len(w.Pending), cores.Jobs{Least: w.Jobs, Most: w.Jobs}, func(ctx context.Context, i int) error {
		results, _, err := w.Sweep.follow(w.Pending[i], func(r Run) (*Result, error) { return w.result(ctx, id, r) })
		if err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		for _, r := range results {
			if r.Error != "" {
				failures = append(failures, fmt.Sprintf("%s failed: %s", w.Sweep.RunName(r.Run), r.Error))
			}
		}
		done++
		w.progress(Running, done, len(w.Pending))
		return nil
	})
	slices.Sort(failures)
	return failures, cmp.Or(err, ctx.Err())
}

// result does a run, unless the folder has it already, as it has the first runs of a search that was cut short.
func (w *Worker) result(ctx context.Context, id string, r Run) (*Result, error) {
	s := w.Sweep
	result, _, err := s.readResult(w.Dir, id, r)
	if err != nil || result != nil && result.Error == "" && !s.outdated(result) {
		return result, err
	}
	if err := w.do(ctx, id, r); err != nil {
		return nil, err
	}
	result, damage, err := s.readResult(w.Dir, id, r)
	return result, cmp.Or(err, damage)
}

// do does one run of the sweep with that id, and writes its file.
func (w *Worker) do(ctx context.Context, id string, r Run) error {
	s := w.Sweep
	c, labels, err := s.Config(r)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return err
	}
	c.MaxMemory, c.Pace = w.MaxMemory, w.Pace
	// Memory was checked for Jobs methods at once. Methods go side by side only on cores that no run
	// is using, so they keep to that where Jobs is at least the cores, unless they are paced.
	if w.Jobs < cores.Count() || w.Pace > 0 {
		c.Jobs = 1
	}
	rows := newRecorder(c)
	w.recorders.Store(r, rows)
	defer w.recorders.Delete(r)
	e, err := perform(ctx, w.Runner, c, labels, rows)
	if err := cmp.Or(err, s.checkScripts(ctx)); err != nil {
		return err
	}
	e.Sweep, e.Run, e.Cell, e.Seed = id, s.RunName(r), r.Cell, c.Seed
	if format, redone := w.Redone[r]; redone {
		if err := record.KeepCopy(s.entryPath(w.Dir, r), format); err != nil {
			return err
		}
	}
	defer w.written.Add(1)
	return record.WriteJSON(s.entryPath(w.Dir, r), e)
}
