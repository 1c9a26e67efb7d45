package experiment

import (
	"fmt"
	"slices"
	"sync"

	"github.com/gossiplab/gossiplab/internal/settings/process"
)

const cacheSize = 8

// A cache keeps the last few results of something costly, for runs that share it. It is safe
// for concurrent use, and its zero value is empty.
type cache[V any] struct {
	mu      sync.Mutex
	entries []*entry[V] // the most recently used last
}

type entry[V any] struct {
	key   string
	mu    sync.Mutex
	value V
	ready bool
}

// Get returns the result for key. One caller makes it while the others wait; a failure is
// not kept.
func (c *cache[V]) Get(key string, make func() (V, error)) (V, error) {
	c.mu.Lock()
	e := &entry[V]{key: key}
	if i := slices.IndexFunc(c.entries, func(e *entry[V]) bool { return e.key == key }); i >= 0 {
		e = c.entries[i]
		c.entries = slices.Delete(c.entries, i, i+1)
	} else if process.Crowded() {
		c.entries = nil
	} else if len(c.entries) == cacheSize {
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.entries = append(c.entries, e)
	c.mu.Unlock()

	e.mu.Lock()
	defer e.mu.Unlock()
	var err error
	if !e.ready {
		e.value, err = make()
		e.ready = err == nil
	}
	return e.value, err
}

// makeRoom lets go of all results if memory is short, as Get does before it makes a new one.
func (c *cache[V]) makeRoom() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if process.Crowded() {
		c.entries = nil
	}
}

func cacheKey(parts ...any) string { return fmt.Sprintf("%#v", parts) }
