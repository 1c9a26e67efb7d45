// Package codec saves and restores state through one list of calls, so that the two cannot
// fall out of step. Every value is 8 bytes, little-endian, and a vector follows its length.
package codec

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"sync/atomic"
)

// A Codec writes the values that it is given, or overwrites them.
type Codec struct {
	data   []byte // read but not yet used, or not yet written
	buffer []byte // under data
	out    io.Writer
	in     *io.SectionReader
	unread int64 // bytes of in
	err    error

	// The vectors of Shared so far. Each has a number, from 1.
	numbers  map[*float64]int32
	restored [][]float64
}

const bufferSize = 1 << 16

var errMismatch = errors.New("the saved state does not fit this method and problem")

// Saver returns a Codec that writes to out.
func Saver(out io.Writer) *Codec {
	return &Codec{out: out, data: make([]byte, 0, bufferSize), numbers: map[*float64]int32{}}
}

// Restorer returns a Codec that reads what a Saver wrote.
func Restorer(in *io.SectionReader) *Codec {
	return &Codec{in: in, unread: in.Size(), buffer: make([]byte, bufferSize)}
}

// Restoring reports whether values are being overwritten.
func (c *Codec) Restoring() bool { return c.in != nil }

// Finish reports whether all was written, or whether a Restorer's calls matched its data to
// the last byte.
func (c *Codec) Finish() error {
	if !c.Restoring() {
		c.flush()
	}
	if c.err == nil && c.bytesLeft() > 0 {
		return errMismatch
	}
	return c.err
}

func (c *Codec) flush() {
	if c.err == nil {
		_, c.err = c.out.Write(c.data)
	}
	c.data = c.data[:0]
}

func (c *Codec) bytesLeft() int64 { return int64(len(c.data)) + c.unread }

func (c *Codec) fill() {
	c.data = c.buffer[:min(c.unread, bufferSize)]
	c.unread -= int64(len(c.data))
	_, c.err = io.ReadFull(c.in, c.data)
}

func (c *Codec) word(w uint64) uint64 {
	if !c.Restoring() {
		if len(c.data) == cap(c.data) {
			c.flush()
		}
		c.data = binary.LittleEndian.AppendUint64(c.data, w)
		return w
	}
	if c.err == nil && len(c.data) == 0 {
		c.fill()
	}
	if c.err != nil || len(c.data) < 8 {
		c.err = cmp.Or(c.err, errMismatch)
		return 0
	}
	w, c.data = binary.LittleEndian.Uint64(c.data), c.data[8:]
	return w
}

// Floats saves or restores each value.
func (c *Codec) Floats(values ...*float64) {
	for _, v := range values {
		*v = math.Float64frombits(c.word(math.Float64bits(*v)))
	}
}

// Ints saves or restores each value.
func (c *Codec) Ints(values ...*int) {
	for _, v := range values {
		*v = Int(c, *v)
	}
}

// Int64s saves or restores each value.
func (c *Codec) Int64s(values ...*int64) {
	for _, v := range values {
		*v = Int(c, *v)
	}
}

// Int returns v when saving, and the saved value when restoring.
func Int[T ~int | ~int32 | ~int64](c *Codec, v T) T { return T(c.word(uint64(v))) }

// Bool is Int for a truth value.
func (c *Codec) Bool(v bool) bool {
	if v {
		return c.word(1) != 0
	}
	return c.word(0) != 0
}

// Length is Int for the number of values that follow, which the data must be able to hold.
func (c *Codec) Length(n int) int { return c.checkedLength(Int(c, n)) }

func (c *Codec) checkedLength(n int) int {
	if c.Restoring() && (n < 0 || int64(n) > c.bytesLeft()/8) {
		c.err = errMismatch
		return 0
	}
	return n
}

// Vectors saves or restores vectors whose lengths are already right.
func (c *Codec) Vectors(vectors ...[]float64) {
	for _, v := range vectors {
		if Int(c, len(v)) != len(v) {
			c.err = errMismatch
		}
		c.elements(v)
	}
}

// Slice saves or restores a vector of any length.
func (c *Codec) Slice(v *[]float64) {
	if n := c.Length(len(*v)); n != len(*v) {
		*v = make([]float64, n)
	}
	c.elements(*v)
}

// leastShared is the length from which it is worth remembering a vector.
const leastShared = 8

// Shared is Slice for a vector that nobody writes, and that others may hold too. It is stored once, and its
// holders share it again when they are restored. After the first time, minus its number stands for it.
// Vectors that begin at the same place must have the same length.
func (c *Codec) Shared(v *[]float64) {
	if c.Restoring() {
		*v = c.restoreShared()
		return
	}
	if len(*v) >= leastShared {
		first := &(*v)[0]
		if number, saved := c.numbers[first]; saved {
			Int(c, -number)
			return
		}
		c.numbers[first] = int32(len(c.numbers) + 1)
	}
	c.Slice(v)
}

func (c *Codec) restoreShared() []float64 {
	n := Int(c, 0)
	if -len(c.restored) <= n && n < 0 {
		return c.restored[-n-1]
	}
	v := make([]float64, c.checkedLength(n))
	c.elements(v)
	if len(v) >= leastShared {
		c.restored = append(c.restored, v)
	}
	return v
}

func (c *Codec) elements(v []float64) {
	for i, x := range v {
		w := c.word(math.Float64bits(x))
		if c.Restoring() {
			v[i] = math.Float64frombits(w)
		}
	}
}

// Counters saves or restores counters. A later release may have more than were saved.
func (c *Codec) Counters(counters []atomic.Int64) {
	n := c.Length(len(counters))
	if n > len(counters) {
		c.err = errMismatch
		return
	}
	for i := range n {
		count := Int(c, counters[i].Load())
		if c.Restoring() {
			counters[i].Store(count)
		}
	}
}
