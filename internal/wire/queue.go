package wire

// A Queue is a binary heap by time. It is on every message's path, where container/heap would add
// an interface call for each comparison.
type Queue[T any] []Timed[T]

// A Timed is an entry of a Queue, whose first is the earliest.
type Timed[T any] struct {
	At   Time
	Item T
}

// Push adds an item.
func (q *Queue[T]) Push(at Time, item T) {
	*q = append(*q, Timed[T]{})
	q.raise(len(*q)-1, Timed[T]{at, item})
}

// raise puts an entry in the gap at i, or above it.
func (q Queue[T]) raise(i int, entry Timed[T]) {
	for ; i > 0 && entry.At < q[(i-1)/2].At; i = (i - 1) / 2 {
		q[i] = q[(i-1)/2]
	}
	q[i] = entry
}

// Due reports whether some item's time is now or earlier.
func (q Queue[T]) Due(now Time) bool { return len(q) > 0 && q[0].At <= now }

// Pop removes the earliest entry. Its gap sinks to the bottom, where the last entry fills it.
func (q *Queue[T]) Pop() Timed[T] {
	h, n := *q, len(*q)-1
	first, gap := h[0], 0
	for child := 1; child < n; gap, child = child, 2*child+1 {
		child += int(uint64(h[child+1].At-h[child].At) >> 63) // the earlier one, with no branch to mispredict
		h[gap] = h[child]
	}
	h.raise(gap, h[n])
	h[n], *q = Timed[T]{}, h[:n]
	return first
}
