// Package dataset reads what --data names: a LIBSVM file, a table, a folder of either, a public
// data set that is downloaded once, or synthetic data.
package dataset

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/cespare/xxhash/v2"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// The limits on a data set.
const (
	MaxBytes    = 2 << 30 // of text, after decompression
	MaxFeatures = 10_000_000
	MaxRows     = text.MaxLines
	MaxValues   = 200_000_000 // that are not zero
)

// A Dataset is labelled rows in compressed sparse row form. Zeros are not stored.
type Dataset struct {
	Name     string
	Features int
	Start    []int   // row r is Index[Start[r]:Start[r+1]], and the same part of Value
	Index    []int32 // from 0, ascending within a row
	Value    []float64
	Label    []float64
	Classes  []string // sorted, where labels were text: Label then holds indices into it
	Names    []string // of the features, where a header gave them
	Source   string   // the value of --data that gives these rows again from any folder
	Notes    []string // choices made in reading, for the user to see

	Sites []string // in order, where a folder or a column has split the rows already
	Site  []int32  // each row's, as an index into Sites
	Test  *Dataset // rows that no node trains on, with the same features

	// Recipe is the SPEC of what was generated rather than read. For a name that was declared
	// there are no rows, and whoever declared it makes a problem of Recipe, Nodes and Seed.
	Recipe *spec.Spec
	Nodes  int
	Seed   uint64

	indexed bool // the features are LIBSVM's, of which the first is written as base
	base    int
	columns columns // of a table
}

// Rows is the number of rows.
func (d *Dataset) Rows() int { return len(d.Label) }

// Identity is the Digest of data that was read. Generated values differ in their last bits from
// one processor to another, so such data is known by its recipe. Checkpoints store it too.
func (d *Dataset) Identity() string {
	if d.Recipe == nil {
		return d.Digest()
	}
	recipe := fmt.Sprintln(d.Source, d.Nodes, d.Seed)
	if test := d.Test; test != nil && test.Recipe != nil {
		recipe += test.Source
	} else if test != nil {
		recipe += test.Digest()
	}
	return fmt.Sprintf("%016x", xxhash.Sum64String(recipe))
}

// Digest is a hash of the numbers, and so is the same however the file was saved.
// Checkpoints store it: it must not change from version to version.
func (d *Dataset) Digest() string {
	hash := xxhash.New()
	buffer := binary.LittleEndian.AppendUint64(nil, uint64(d.Features))
	for r, label := range d.Label {
		buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(label+0)) // -0 + 0 is 0
		buffer = binary.LittleEndian.AppendUint32(buffer, uint32(d.Start[r+1]-d.Start[r]))
		for k := d.Start[r]; k < d.Start[r+1]; k++ {
			buffer = binary.LittleEndian.AppendUint32(buffer, uint32(d.Index[k]))
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(d.Value[k]))
		}
		if d.Site != nil {
			buffer = binary.LittleEndian.AppendUint32(buffer, uint32(d.Site[r]))
		}
		hash.Write(buffer)
		buffer = buffer[:0]
	}
	if d.Test != nil {
		hash.WriteString(d.Test.Digest())
	}
	return fmt.Sprintf("%016x", hash.Sum64())
}

func (d *Dataset) add(index int, value float64) {
	d.Index, d.Value = append(d.Index, int32(index)), append(d.Value, value)
}

// endRow closes the row that add has filled, and reports a limit that it passes.
func (d *Dataset) endRow(label float64) error {
	d.Start, d.Label = append(d.Start, len(d.Index)), append(d.Label, label)
	if d.Rows() > MaxRows || len(d.Index) > MaxValues {
		return fmt.Errorf("the data passes the limit of %d rows and %d non-zero values: use a part of it", MaxRows, MaxValues)
	}
	return nil
}
