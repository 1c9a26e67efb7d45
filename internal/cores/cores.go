// Package cores hands out the process's cores, to the largest independent pieces of work first.
//
// [Each] is for long pieces: a sweep's runs, and within a run its methods and searches. [Split] is
// for short ones, such as one step of a method's nodes, and gets only the cores that are left.
// The count is the whole process's, because the cores are.
package cores

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

var (
	mu      sync.Mutex
	held    atomic.Int32 // the cores that pieces of Each are running on; changed only under mu
	batches []*batch     // the calls of Each that have pieces left to start, outermost first
)

// Count is the number of cores that the process may use.
func Count() int { return min(runtime.GOMAXPROCS(0), runtime.NumCPU()) }

// Spare is the number of cores that nothing is using, the caller's own aside.
func Spare() int { return spareOf(Count()) }

func spareOf(count int) int { return max(0, count-max(1, int(held.Load()))) }

// Jobs bounds the pieces that run at once. Least of them start even if there are fewer cores, as
// suits pieces that mostly sleep. Further ones, up to Most if that is not 0, start as cores fall free.
type Jobs struct{ Least, Most int }

// holding marks the context of a piece, whose goroutine already has a core.
type holding struct{}

// Each calls do for the pieces 0 to n − 1, starting them in that order, and waits for them.
//
// It fails as a plain loop would: an error cancels the later pieces, the earlier ones go on, and
// the error of the earliest piece is returned.
func Each(ctx context.Context, n int, jobs Jobs, do func(ctx context.Context, piece int) error) error {
	b := &batch{do: do, end: n, most: cmp.Or(jobs.Most, n), workers: 1, running: map[int]context.CancelFunc{}}
	b.ctx = context.WithValue(ctx, holding{}, true)
	mu.Lock()
	if ctx.Value(holding{}) == nil {
		held.Add(1)
		defer giveBack()
	}
	first := b.take()
	for b.workers < jobs.Least && b.next < b.end {
		b.addWorker()
	}
	batches = append(batches, b)
	handOut()
	mu.Unlock()

	b.work(first)
	b.others.Wait()
	return b.err
}

func giveBack() {
	mu.Lock()
	defer mu.Unlock()
	held.Add(-1)
	handOut()
}

// handOut gives each free core to the outermost batch that can use it. The caller holds mu.
func handOut() {
	for _, b := range batches {
		for b.next < b.end && b.workers < b.most && int(held.Load()) < Count() {
			b.addWorker()
		}
	}
	batches = slices.DeleteFunc(batches, func(b *batch) bool { return b.next >= b.end })
}

// A batch is one call of Each. Its changing fields are guarded by mu.
type batch struct {
	ctx    context.Context
	do     func(context.Context, int) error
	others sync.WaitGroup // the workers other than the caller

	next, end     int // the pieces still to start; a failure moves end back to the piece that failed
	workers, most int
	running       map[int]context.CancelFunc
	err           error
}

// A piece is one call of do. The zero value means that none is left.
type piece struct {
	ctx    context.Context
	number int
}

func (b *batch) take() piece {
	if b.next >= b.end {
		return piece{}
	}
	ctx, cancel := context.WithCancel(b.ctx)
	b.running[b.next] = cancel
	b.next++
	return piece{ctx, b.next - 1}
}

func (b *batch) addWorker() {
	b.workers++
	held.Add(1)
	first := b.take()
	b.others.Go(func() { b.work(first) })
}

// work does pieces until none is left. The last worker to finish leaves its core to the caller of Each.
func (b *batch) work(p piece) {
	defer func() {
		mu.Lock()
		defer mu.Unlock()
		b.next = max(b.next, b.end) // after a panic, no more pieces start
		b.workers--
		if b.workers > 0 {
			held.Add(-1)
		}
		handOut()
	}()
	for p.ctx != nil {
		err := b.do(p.ctx, p.number)
		p = b.finish(p, err)
	}
}

// finish records how a piece ended, and returns the worker's next.
func (b *batch) finish(p piece, err error) piece {
	mu.Lock()
	defer mu.Unlock()
	b.running[p.number]()
	delete(b.running, p.number)
	if err != nil && p.number < b.end {
		b.err = err
		b.end = p.number
		for number, cancel := range b.running {
			if number > p.number {
				cancel()
			}
		}
	}
	return b.take()
}
