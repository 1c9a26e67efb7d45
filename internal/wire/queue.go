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
	h, i := *q, len(*q)-1
	for ; i > 0 && at < h[(i-1)/2].At; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = Timed[T]{at, item}
}

// Due reports whether some item's time is now or earlier.
func (q Queue[T]) Due(now Time) bool { return len(q) > 0 && q[0].At <= now }

// Pop removes the earliest item.
func (q *Queue[T]) Pop() Timed[T] {
	h, n := *q, len(*q)-1
	first, last, i := h[0], h[n], 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if h[child+1].At < h[child].At {
			child++
		}
		if last.At <= h[child].At {
			break
		}
		h[i] = h[child]
	}
	h[i], h[n], *q = last, Timed[T]{}, h[:n]
	return first
}
