package experiment

import (
	"context"
	"sync"
)

// mostHeldRows bounds the rows that one method may hold before its turn. With that many it waits.
const mostHeldRows = 100_000

// turns puts the output of methods that run side by side in the order in which they would have
// given it one after another. It is a method's turn once all earlier ones have finished.
type turns struct {
	write func(Row) error

	mu      sync.Mutex
	current int // the method whose turn it is
	methods []turn
}

type turn struct {
	held     []Row
	finished bool
	begun    chan struct{} // closed when the turn comes
}

func newTurns(methods int, write func(Row) error) *turns {
	t := &turns{write: write, methods: make([]turn, methods)}
	for i := range t.methods {
		t.methods[i].begun = make(chan struct{})
	}
	return t
}

// add writes a method's row, now or when its turn comes.
func (t *turns) add(method int, row Row) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if method == t.current {
		return t.write(row)
	}
	t.methods[method].held = append(t.methods[method].held, row)
	return nil
}

// waitIfFull waits for the method's turn if it holds too many rows, or until ctx ends.
func (t *turns) waitIfFull(ctx context.Context, method int) {
	t.mu.Lock()
	full := len(t.methods[method].held) >= mostHeldRows
	t.mu.Unlock()
	if full {
		select {
		case <-t.methods[method].begun:
		case <-ctx.Done():
		}
	}
}

// ifCurrent calls f if it is the method's turn.
func (t *turns) ifCurrent(method int, f func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if method == t.current {
		f()
	}
}

// finish says that a method has ended well. If it was its turn, the next one's comes.
func (t *turns) finish(method int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.methods[method].finished = true
	for t.methods[t.current].finished && t.current+1 < len(t.methods) {
		t.current++
		next := &t.methods[t.current]
		close(next.begun)
		rows := next.held
		next.held = nil
		for _, row := range rows {
			if err := t.write(row); err != nil {
				return err
			}
		}
	}
	return nil
}
