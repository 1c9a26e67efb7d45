package problem

import (
	"context"
	"sync/atomic"

	"github.com/gossiplab/gossiplab/internal/cores"
)

// tryInParallel is cores.Split for work that may fail or be cancelled.
func tryInParallel(ctx context.Context, n int, do func(k int) error) error {
	var failure atomic.Pointer[error]
	cores.Split(n, func(k int) {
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
