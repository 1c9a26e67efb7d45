package vec

import "math"

const lanes = 4

// A slice is four rows of about one length, whose entries are stored interleaved so that the four
// sums advance together. The assembly knows this layout.
type slice struct {
	steps int32
	row   [lanes]int32
}

// Sparse is a matrix in sliced ELLPACK form, laid out for Mul alone. It never changes, so
// goroutines may share it.
type Sparse struct {
	rows, cols int
	slices     []slice
	narrow     []uint16 // the column indices, where they fit
	wide       []uint32 // else these
	value      []float64
}

// NewSparse packs a matrix whose row i has the entries start[i] to start[i+1] of index and value.
// A nil value means that every entry is 1.
func NewSparse(cols int, start []int, index []int32, value []float64) *Sparse {
	m := &Sparse{rows: len(start) - 1, cols: cols}
	order := longestFirst(start)
	m.slices = make([]slice, (m.rows+lanes-1)/lanes)
	size := 0
	for k := range m.slices {
		s := &m.slices[k]
		for lane := range s.row {
			s.row[lane] = order[min(k*lanes+lane, m.rows-1)] // spare lanes repeat the last row
		}
		s.steps = int32(start[s.row[0]+1] - start[s.row[0]])
		size += int(s.steps) * lanes
	}
	if value != nil {
		m.value = make([]float64, size)
	}
	if cols <= math.MaxUint16 {
		m.narrow = interleave[uint16](m, size, start, index, value)
	} else {
		m.wide = interleave[uint32](m, size, start, index, value)
	}
	return m
}

// longestFirst orders the rows by a counting sort.
func longestFirst(start []int) []int32 {
	order := make([]int32, len(start)-1)
	longest := 0
	for i := range order {
		longest = max(longest, start[i+1]-start[i])
	}
	next := make([]int32, longest+2)
	for i := range order {
		next[longest-(start[i+1]-start[i])+1]++
	}
	for k := range longest {
		next[k+1] += next[k]
	}
	for i := range order {
		k := longest - (start[i+1] - start[i])
		order[next[k]] = int32(i)
		next[k]++
	}
	return order
}

// interleave pads short rows with the column just past the last, where Mul finds a zero.
func interleave[I uint16 | uint32](m *Sparse, size int, start []int, index []int32, value []float64) []I {
	packed := make([]I, size)
	base := 0
	for _, s := range m.slices {
		end := base + int(s.steps)*lanes
		for lane, row := range s.row {
			at := base + lane
			for k := start[row]; k < start[row+1]; k, at = k+1, at+lanes {
				if uint(index[k]) >= uint(m.cols) {
					panic("vec: a column index is out of range")
				}
				packed[at] = I(index[k])
				if value != nil {
					m.value[at] = value[k]
				}
			}
			for ; at < end; at += lanes {
				packed[at] = I(m.cols)
			}
		}
		base = end
	}
	return packed
}

// Mul sets dst = Ax. After its one element for each column, x must hold a zero.
func (m *Sparse) Mul(dst, x []float64) {
	checkLength(dst, m.rows)
	checkLength(x, m.cols+1)
	switch {
	case m.value == nil && m.wide == nil:
		sumSlices16(dst, x, m.slices, m.narrow)
	case m.value == nil:
		sumSlices32(dst, x, m.slices, m.wide)
	case m.wide == nil:
		dotSlices16(dst, x, m.slices, m.narrow, m.value)
	default:
		dotSlices32(dst, x, m.slices, m.wide, m.value)
	}
}
