package cores

import (
	"sync"
	"sync/atomic"
	"time"
)

// patience is how long a goroutine polls before it gives up its thread. The parts of a step often
// take less time than it takes to wake a thread. Only a core that nothing else wants is used so.
const patience = 200 * time.Microsecond

// Split calls do for the parts 0 to n − 1, and waits for them. The caller starts with part 0, and
// helpers on the spare cores take the next ones. With no spare core it is a plain loop.
func Split(n int, do func(part int)) {
	count := Count()
	spare := min(spareOf(count), len(helpers))
	if n <= 1 || spare == 0 {
		for part := range n {
			do(part)
		}
		return
	}
	t := &task{do: do, parts: int32(n), cores: count}
	t.next.Store(1)
	t.unfinished.Add(n)
	for i, asked := 0, 0; i < spare && asked < n-1; i++ {
		if offer(i, t) {
			asked++
		}
	}
	t.doPart(0)
	t.work()
	start := time.Now()
	for t.finished.Load() < t.parts && time.Since(start) < patience {
	}
	t.unfinished.Wait()
}

// A task is one call of Split.
type task struct {
	do             func(int)
	parts          int32
	cores          int // that the process had when it began
	next, finished atomic.Int32
	unfinished     sync.WaitGroup
}

func (t *task) work() {
	for part := t.next.Add(1) - 1; part < t.parts; part = t.next.Add(1) - 1 {
		t.doPart(int(part))
	}
}

func (t *task) doPart(part int) {
	t.do(part)
	t.unfinished.Done()
	t.finished.Add(1)
}

// Helper i may run only while more than i cores are spare. Its slot holds nil if it has no
// goroutine, idle while that polls for a task, and otherwise the task.
var (
	helpers [256]struct {
		slot atomic.Pointer[task]
		_    [56]byte // each has a cache line of its own
	}
	idle = new(task)
)

// offer gives the task to helper i, unless that is busy with another.
func offer(i int, t *task) bool {
	slot := &helpers[i].slot
	for {
		before := slot.Load()
		if before != nil && before != idle && before.finished.Load() < before.parts {
			return false
		}
		if slot.CompareAndSwap(before, t) {
			if before == nil {
				go help(i)
			}
			return true
		}
	}
}

// help works on helper i's tasks, until none has come for a while or its core is wanted.
func help(i int) {
	slot := &helpers[i].slot
	for {
		t := slot.Load()
		t.work()
		slot.CompareAndSwap(t, idle)
		start := time.Now()
		for slot.Load() == idle && i < spareOf(t.cores) && time.Since(start) < patience {
		}
		if slot.CompareAndSwap(idle, nil) {
			return
		}
	}
}
