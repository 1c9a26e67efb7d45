// Package codec saves and restores state through one list of calls, so that the two cannot
// fall out of step. Every value is 8 bytes, little-endian, and a vector follows its length.
package codec

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"sync/atomic"
)

// A Codec writes the values that it is given, or overwrites them.
type Codec struct {
	data      []byte // to be read, or not yet written
	out       io.Writer
	restoring bool
	err       error
}

var errMismatch = errors.New("the saved state does not fit this method and problem")

// Saver returns a Codec that writes to out.
func Saver(out io.Writer) *Codec { return &Codec{out: out, data: make([]byte, 0, 1<<16)} }

// Restorer returns a Codec that reads what a Saver wrote.
func Restorer(data []byte) *Codec { return &Codec{data: data, restoring: true} }

// Restoring reports whether values are being overwritten.
func (c *Codec) Restoring() bool { return c.restoring }

// Finish reports whether all was written, or whether a Restorer's calls matched its data to
// the last byte.
func (c *Codec) Finish() error {
	if !c.restoring {
		c.flush()
	}
	if c.err == nil && len(c.data) > 0 {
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

func (c *Codec) word(w uint64) uint64 {
	if !c.restoring {
		if len(c.data) == cap(c.data) {
			c.flush()
		}
		c.data = binary.LittleEndian.AppendUint64(c.data, w)
		return w
	}
	if c.err != nil || len(c.data) < 8 {
		c.err = errMismatch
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
func (c *Codec) Length(n int) int {
	if n = Int(c, n); c.restoring && (n < 0 || n > len(c.data)/8) {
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

func (c *Codec) elements(v []float64) {
	for i, x := range v {
		w := c.word(math.Float64bits(x))
		if c.restoring {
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
		if c.restoring {
			counters[i].Store(count)
		}
	}
}
