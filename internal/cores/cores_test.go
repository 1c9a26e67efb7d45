package cores

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func twoCores(t *testing.T) {
	if runtime.NumCPU() < 2 {
		t.Skip("this machine has one core")
	}
	before := runtime.GOMAXPROCS(2)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
}

// A gauge records the most pieces that were ever at work together.
type gauge struct {
	mu              sync.Mutex
	now, most, done int
}

func (g *gauge) work(context.Context, int) error {
	g.mu.Lock()
	g.now++
	g.most = max(g.most, g.now)
	g.mu.Unlock()
	time.Sleep(time.Millisecond)
	g.mu.Lock()
	g.now--
	g.done++
	g.mu.Unlock()
	return nil
}

func TestNestedPiecesNeverOutnumberTheCores(t *testing.T) {
	twoCores(t)
	for _, c := range []struct{ runs, methodsAtOnce, most int }{{7, 0, 2}, {1, 0, 2}, {1, 1, 1}} {
		var g gauge
		err := Each(t.Context(), c.runs, Jobs{}, func(ctx context.Context, _ int) error {
			return Each(ctx, 5, Jobs{Most: c.methodsAtOnce}, g.work)
		})
		if err != nil || g.most > c.most || g.done != 5*c.runs || Spare() != 1 {
			t.Errorf("%+v: %d at once, %d done, and %d spare afterwards; %v", c, g.most, g.done, Spare(), err)
		}
	}
}

// The second run's two methods wait for each other, so they can end only on the first run's core.
func TestACoreThatFallsFreeGoesToTheWorkThatIsLeft(t *testing.T) {
	twoCores(t)
	begun, meet := make(chan int), make(chan int)
	Each(t.Context(), 2, Jobs{}, func(ctx context.Context, run int) error {
		if run == 0 {
			if spare := <-begun; spare != 0 {
				t.Errorf("%d cores are spare beside two runs", spare)
			}
			return nil
		}
		return Each(ctx, 2, Jobs{}, func(_ context.Context, method int) error {
			if method == 0 {
				begun <- Spare()
				meet <- 0
			} else {
				<-meet
			}
			return nil
		})
	})
}

func TestLeastPiecesStartWithoutCores(t *testing.T) {
	var all sync.WaitGroup
	n := Count() + 3
	all.Add(n)
	Each(t.Context(), n, Jobs{Least: n}, func(context.Context, int) error {
		if Spare() != 0 {
			t.Error("a core is spare")
		}
		all.Done()
		all.Wait()
		return nil
	})
}

func TestEachFailsAsALoopWould(t *testing.T) {
	cancelled := make(chan struct{})
	var started atomic.Int32
	err := Each(t.Context(), 9, Jobs{Least: 3, Most: 3}, func(ctx context.Context, piece int) error {
		started.Add(1)
		switch piece {
		case 0:
			<-cancelled
			return errors.Join(errors.New("piece 0"), ctx.Err())
		case 2:
			<-ctx.Done()
			close(cancelled)
		}
		return fmt.Errorf("piece %d", piece)
	})
	if err == nil || err.Error() != "piece 0" || started.Load() != 3 {
		t.Errorf("%v, after %d pieces", err, started.Load())
	}
}

func TestSplitDoesEachPartOnce(t *testing.T) {
	twoCores(t)
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for i := range 2000 {
				counts := make([]int, i%7)
				Split(len(counts), func(part int) { counts[part]++ })
				if slices.ContainsFunc(counts, func(count int) bool { return count != 1 }) {
					t.Errorf("the parts were done %v times", counts)
				}
			}
		})
	}
	callers.Wait()
}

// The two parts wait for each other.
func TestSplitUsesASpareCore(t *testing.T) {
	twoCores(t)
	meet := make(chan int)
	Split(2, func(part int) {
		select {
		case meet <- part:
		case <-meet:
		case <-time.After(time.Minute):
			t.Error("the parts ran one after the other")
		}
	})
}
