package problem

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// inParallel calls do for 0 to n − 1 on all cores. The caller works too, so a short job is not held
// up while another core wakes.
func inParallel(n int, do func(k int)) {
	var next atomic.Int64
	work := func() error {
		for k := int(next.Add(1)) - 1; k < n; k = int(next.Add(1)) - 1 {
			do(k)
		}
		return nil
	}
	var g errgroup.Group
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		g.Go(work)
	}
	_, _ = work(), g.Wait() // work returns no error
}

// tryInParallel is inParallel for work that may fail or be cancelled.
func tryInParallel(ctx context.Context, n int, do func(k int) error) error {
	var failure atomic.Pointer[error]
	inParallel(n, func(k int) {
		if failure.Load() != nil || ctx.Err() != nil {
			return
		}
		if err := do(k); err != nil {
			failure.CompareAndSwap(nil, &err)
		}
	})
	if err := failure.Load(); err != nil {
		return *err
	}
	return ctx.Err()
}
