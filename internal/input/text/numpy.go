package text

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"strconv"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
	"codeberg.org/sbinet/npyio/npy/float16"
)

// An Array says that a file's Content is the rows of a NumPy array, as CSV with no header. The
// array's name is a comment after them, so that a line's number is that of its row.
type Array struct {
	Rows, Columns int
	Labelled      bool // The last column is the y of an archive of X and y.
}

// A storedArray is a .npy file, alone or in a .npz archive.
type storedArray struct {
	name string
	size uint64
	open func() (io.ReadCloser, error)
}

// numPyArrays returns nil unless raw is a .npy file, or a zip archive of nothing else.
func numPyArrays(raw []byte) (arrays []storedArray) {
	if bytes.HasPrefix(raw, npy.Magic[:]) {
		return []storedArray{{"", uint64(len(raw)), func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(raw)), nil }}}
	}
	if !bytes.HasPrefix(raw, []byte("PK")) {
		return nil
	}
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	if err != nil {
		return nil
	}
	for _, member := range archive.File {
		name, isArray := strings.CutSuffix(member.Name, ".npy")
		if !isArray {
			return nil
		}
		arrays = append(arrays, storedArray{name, member.UncompressedSize64, member.Open})
	}
	return arrays
}

// fromNumPy writes one array as rows, or X with y as its last column.
func (f *File) fromNumPy(ctx context.Context, stored []storedArray, limit int64) error {
	if len(stored) == 2 && strings.EqualFold(stored[0].name, "y") {
		stored[0], stored[1] = stored[1], stored[0]
	}
	labelled := len(stored) == 2 && strings.EqualFold(stored[0].name, "X") && strings.EqualFold(stored[1].name, "y")
	if len(stored) > 1 && !labelled {
		return f.Errorf(0, "this NumPy archive holds %s: save one dense array, or two named X and y", List(stored, func(a storedArray) string { return Quote(a.name) }))
	}
	f.Array = &Array{Labelled: labelled}
	var arrays []array
	for k, s := range stored {
		a, err := s.load(limit)
		if err != nil {
			return f.Errorf(0, "the NumPy array %v", err)
		}
		if k == 1 && (a.rows != f.Array.Rows || a.columns != 1) {
			return f.Errorf(0, "the NumPy array y is %d × %d, and X has %d rows: give each row one label", a.rows, a.columns, f.Array.Rows)
		}
		arrays = append(arrays, a)
		f.Array.Rows = a.rows
		f.Array.Columns += a.columns
	}
	var content strings.Builder
	var line []byte
	for i := range f.Array.Rows {
		line = line[:0]
		for _, a := range arrays {
			for j := range a.columns {
				line = append(a.appendCell(line, i, j), ',')
			}
		}
		line[len(line)-1] = '\n'
		if i == 0 {
			content.Grow(min(int(limit), f.Array.Rows*(len(line)+len(line)/8)))
		}
		content.Write(line)
		if int64(content.Len()) > limit {
			return f.Errorf(0, "written as text, the NumPy array passes the limit of %s: use a part of it", Size(limit))
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if name := stored[0].name; len(name) > 1 { // A letter such as S is no unit.
		content.WriteString("# " + inQuotes.Replace(strings.ToValidUTF8(name, "?")))
	}
	f.Content = content.String()
	return nil
}

type array struct {
	values        reflect.Value // a slice
	rows, columns int
	byColumn      bool
}

var plainType = regexp.MustCompile(`^'?[<>|=]?([biuf][1248]|[SU]\d{1,4})'?$`)

// load checks what the library does not: the type, and that the sizes agree before it allocates by them.
func (s storedArray) load(limit int64) (a array, err error) {
	damaged := errors.New("is damaged or cut off: save or copy it again")
	defer func() {
		if recover() != nil { // The library panics at a malformed header.
			err = damaged
		}
	}()
	source, err := s.open()
	if err != nil {
		return a, damaged
	}
	defer source.Close()
	start := make([]byte, 12)
	if _, err := io.ReadFull(source, start); err != nil || start[6] > 1 && binary.LittleEndian.Uint32(start[8:]) > 1<<20 {
		return a, damaged
	}
	reader, err := npy.NewReader(io.MultiReader(bytes.NewReader(start), source))
	if err != nil {
		return a, damaged
	}
	header := reader.Header.Descr
	if !plainType.MatchString(header.Type) {
		return a, fmt.Errorf("has the type %s, and objects, records, dates, and long or complex numbers are not read: convert it with astype(float)", Quote(header.Type))
	}
	shape := append(header.Shape, 1)
	if len(shape) < 2 || len(shape) > 3 || shape[0] < 1 || shape[1] < 1 {
		return a, fmt.Errorf("has the shape %v: give it rows and columns", header.Shape)
	}
	if s.size > uint64(limit) || shape[0] > MaxLines || shape[1] > MaxCells {
		return a, fmt.Errorf("passes the limit of %s, %d rows or %d columns: use a part of it", Size(limit), MaxLines, MaxCells)
	}
	if uint64(shape[0]*shape[1]) > s.size {
		return a, damaged
	}
	var whole npy.Array
	if err := reader.Read(&whole); err != nil {
		return a, damaged
	}
	a = array{reflect.ValueOf(whole.Data()), shape[0], shape[1], header.Fortran}
	if a.values.Len() != a.rows*a.columns {
		return a, damaged
	}
	return a, nil
}

var inQuotes = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", " ", "\x00", " ")

func (a array) appendCell(line []byte, i, j int) []byte {
	k := i*a.columns + j
	if a.byColumn {
		k = j*a.rows + i
	}
	switch v := a.values.Index(k); {
	case v.CanFloat():
		return strconv.AppendFloat(line, v.Float(), 'g', -1, 64)
	case v.CanInt():
		return strconv.AppendInt(line, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(line, v.Uint(), 10)
	case v.Kind() == reflect.Bool && v.Bool():
		return append(line, '1')
	case v.Kind() == reflect.Bool:
		return append(line, '0')
	case v.Kind() == reflect.String:
		return fmt.Appendf(line, `"%s"`, inQuotes.Replace(strings.ToValidUTF8(v.String(), "?")))
	default:
		return strconv.AppendFloat(line, float64(v.Interface().(float16.Num).Float32()), 'g', -1, 64)
	}
}
