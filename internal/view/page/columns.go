package page

import (
	"encoding/binary"
	"math"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// columns holds a chart's numbers. Its views share most of them, so equal columns are kept once.
type columns struct {
	texts []string
	index map[string]int // by the numbers' bits
	key   []byte
}

// add returns the indices of the points' column of x and that of y, or nil if there is no point.
func (c *columns) add(points []figure.Point) []int {
	if len(points) == 0 {
		return nil
	}
	return []int{
		c.column(points, func(p figure.Point) float64 { return p.X }),
		c.column(points, func(p figure.Point) float64 { return p.Y }),
	}
}

func (c *columns) column(points []figure.Point, of func(figure.Point) float64) int {
	c.key = c.key[:0]
	for _, p := range points {
		c.key = binary.LittleEndian.AppendUint64(c.key, math.Float64bits(of(p)))
	}
	if i, known := c.index[string(c.key)]; known {
		return i
	}
	if c.index == nil {
		c.index = map[string]int{}
	}
	c.index[string(c.key)] = len(c.texts)

	// A count that follows a count is written as + and the difference, which repeats and so compresses well.
	var text []byte
	previous := math.NaN()
	for _, p := range points {
		v := of(p)
		if isCount(v) && isCount(previous) && v >= previous {
			text = appendNumber(append(text, '+'), v-previous)
		} else {
			text = appendNumber(text, v)
		}
		text = append(text, ' ')
		previous = v
	}
	c.texts = append(c.texts, string(text[:len(text)-1]))
	return len(c.texts) - 1
}

func isCount(v float64) bool { return v == math.Trunc(v) && 0 <= v && v < 1<<53 }

// appendNumber writes a count whole, and any other number to six digits, as JavaScript reads it.
func appendNumber(text []byte, v float64) []byte {
	switch {
	case isCount(v):
		return strconv.AppendInt(text, int64(v), 10)
	case math.IsInf(v, 0):
		return append(text, "Infinity"...)
	}
	return strconv.AppendFloat(text, v, 'g', 6, 64)
}
