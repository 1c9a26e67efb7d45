package sweep

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/cores"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Shard is a fixed share of a sweep's runs. The zero value is all of them.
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

// has deals the runs in turn, so more seeds move none. Where each seed would be dealt alike,
// it starts one shard further on, so that a costly cell does not always fall to the same one.
func (sh Shard) has(r Run, cells int) bool {
	shift := 0
	if sh.Count > 0 && cells%sh.Count == 0 {
		shift = r.Repeat
	}
	return sh.Count == 0 || (r.Repeat*cells+r.Cell+shift)%sh.Count == sh.Index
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

	Pending []Run // the runs of this share that are missing or had failed, set by Prepare
	Kept    int   // those that are finished
	// Redone are those of Pending that an earlier release finished by other rules, each with its format.
	Redone  map[Run]int
	Changes Changes // those rules

	lock *flock.Flock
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

	id, cells := s.id(), s.Cells()
	unchecked := make([]bool, cells)
	w.Redone, w.Changes = map[Run]int{}, Changes{}
	for _, r := range s.schedule() {
		var result *Result
		unchecked[r.Cell] = unchecked[r.Cell] || earlier == nil
		if !w.Shard.has(r, cells) {
			continue
		} else if earlier != nil {
			if result, _, err = s.readResult(w.Dir, id, r); cmp.Or(err, ctx.Err()) != nil {
				return cmp.Or(err, ctx.Err())
			}
		}
		if result != nil && s.outdated(result) {
			w.Redone[r] = result.Format
			w.Changes.add(s.changesFor(result))
			result = nil
		}
		if result != nil && result.Error == "" {
			w.Kept++
		} else {
			w.Pending, unchecked[r.Cell] = append(w.Pending, r), true
		}
	}

	w.Jobs = cmp.Or(w.Jobs, cores.Count())
	checks := slices.DeleteFunc(s.schedule(), func(r Run) bool { return r.Repeat > 0 || !unchecked[r.Cell] })
	for i, r := range checks {
		if err := cmp.Or(w.check(ctx, r), ctx.Err()); err != nil {
			return s.inCell(r.Cell, err)
		}
		w.progress(Checking, i+1, len(checks))
	}
	if err := w.enter(); err != nil {
		return err
	}
	return s.claim(w.Dir)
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

// schedule orders the runs by problem, seed and network, so that those which share an optimum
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
	runs := make([]Run, s.Cells()*s.Seeds)
	for i := range runs {
		runs[i] = Run{i / s.Seeds, i % s.Seeds}
	}
	slices.SortFunc(runs, func(a, b Run) int {
		return cmp.Or(problem[a.Cell]-problem[b.Cell], a.Repeat-b.Repeat, network[a.Cell]-network[b.Cell], a.Cell-b.Cell)
	})
	return runs
}

func (w *Worker) progress(task string, done, total int) {
	if w.OnProgress != nil {
		w.OnProgress(task, int64(done), int64(total))
	}
}

// Work does the runs in Pending. One that fails is recorded, and named in what Work returns; an
// error means that the work stopped.
func (w *Worker) Work(ctx context.Context) (failures []string, _ error) {
	id := w.Sweep.id()
	var mu sync.Mutex
	var done int
	w.progress(Running, 0, len(w.Pending))
	err := cores.Each(ctx, len(w.Pending), cores.Jobs{Least: w.Jobs, Most: w.Jobs}, func(ctx context.Context, i int) error {
		e, err := w.do(ctx, id, w.Pending[i])
		if err != nil {
			return err
		}
		mu.Lock()
		defer mu.Unlock()
		if e.Error != "" {
			failures = append(failures, fmt.Sprintf("%s failed: %s", e.Run, e.Error))
		}
		done++
		w.progress(Running, done, len(w.Pending))
		return nil
	})
	slices.Sort(failures)
	return failures, cmp.Or(err, ctx.Err())
}

// do does one run of the sweep with that id, and writes its file.
func (w *Worker) do(ctx context.Context, id string, r Run) (*entry, error) {
	s := w.Sweep
	c, labels, err := s.Config(r)
	if err := cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	c.MaxMemory, c.Pace = w.MaxMemory, w.Pace
	// Memory was checked for Jobs methods at once. Methods go side by side only on cores that no run
	// is using, so they keep to that where Jobs is at least the cores, unless they are paced.
	if w.Jobs < cores.Count() || w.Pace > 0 {
		c.Jobs = 1
	}
	e, err := perform(ctx, w.Runner, c, labels)
	if err != nil {
		return nil, err
	}
	e.Sweep, e.Run, e.Cell, e.Seed = id, s.RunName(r), r.Cell, c.Seed
	if format, redone := w.Redone[r]; redone {
		if err := record.KeepCopy(s.entryPath(w.Dir, r), format); err != nil {
			return nil, err
		}
	}
	return e, record.WriteJSON(s.entryPath(w.Dir, r), e)
}
