package process

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// ErrMemory is wrapped by the cause with which Watch ends a context.
var ErrMemory = errors.New("stopped at the limit of --max-memory")

// These are shares of the limit.
const (
	crowdedShare = 0.25 // above it, results that are kept only to save time should go
	collectShare = 0.9  // the garbage collector tries to stay below it
	quitShare    = 1.2
)

const (
	programSize   = 20 << 20 // bytes of code and tables, which the runtime does not count
	leastLimit    = 0.1      // GiB, of which the program and a report can take half
	fastestGrowth = 8 << 30  // bytes a second
)

// watched is the limit in bytes, or 0 if there is no watch.
var watched atomic.Int64

// Watch holds a claimed process to so many GiB, until stop is called. If the process takes more, the
// returned context ends, so that the work can stop in good order. If it then goes on growing, quit is called, and should
// exit at once. The error of quit and of stop names what took the memory. It is nil if the limit held.
func Watch(ctx context.Context, gib float64, quit func(error)) (_ context.Context, stop func() error) {
	if ballast == nil {
		return ctx, func() error { return nil }
	}
	gib = max(gib, leastLimit)
	limit := min(gib, 1<<30) * (1 << 30)
	watched.Store(int64(limit))
	given := debug.SetMemoryLimit(-1) // by GOMEMLIMIT
	debug.SetMemoryLimit(min(given, int64(collectShare*limit)-programSize+int64(len(ballast))))

	ctx, cancel := context.WithCancelCause(ctx)
	stopped, result := make(chan struct{}), make(chan error, 1)
	go func() {
		defer close(result)
		if !awaitGrowth(limit, stopped) {
			return
		}
		cancel(ErrMemory)
		err := fmt.Errorf("%w, %g GiB: %s", ErrMemory, gib, largestUse())
		if awaitGrowth(quitShare*limit, stopped) {
			quit(err)
		}
		result <- err
	}()
	return ctx, func() error {
		close(stopped)
		return <-result
	}
}

// awaitGrowth reports whether the process passed so many bytes before stopped was closed. The closer it
// is, the more often it looks.
func awaitGrowth(bytes float64, stopped <-chan struct{}) bool {
	for {
		room := bytes - inUse()
		if room < 0 {
			return true
		}
		seconds := min(max(room/fastestGrowth, 0.001), 1)
		select {
		case <-stopped:
			return false
		case <-time.After(time.Duration(seconds * float64(time.Second))):
		}
	}
}

// inUse is the bytes that the process has from the system. It counts an array in full from when
// it is made, and so a little before the system does.
func inUse() float64 {
	return figure("/memory/classes/total:bytes") - figure("/memory/classes/heap/released:bytes") - float64(len(ballast)) + programSize
}

func figure(name string) float64 {
	samples := []metrics.Sample{{Name: name}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64())
}

// Crowded reports whether a watched process should let go of what it keeps only to save time.
func Crowded() bool {
	limit := float64(watched.Load())
	return limit > 0 && figure("/memory/classes/heap/objects:bytes")-float64(len(ballast)) > crowdedShare*limit
}
