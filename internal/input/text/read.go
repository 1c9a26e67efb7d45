// Package text turns a file, however it was saved, into UTF-8 with "\n" line ends. Every
// reader of users' files goes through it, so that all accept the same encodings, archives
// and comments, and refuse in the same words.
package text

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// The limits on any file.
const (
	MaxLine  = 64 << 20   // bytes in one line
	MaxLines = 50_000_000 // besides blank lines and comments
)

// A File is decoded text, with what the user should be told about how it was read.
type File struct {
	Name    string // as messages call it
	Content string
	Notes   []string
	Array   *Array // It is set if Content was made from a NumPy array.
}

// Read reads the file at path, or standard input for "-". It refuses one of more than limit
// bytes, before or after decompression.
func Read(ctx context.Context, path string, limit int64) (*File, error) {
	name := path
	if path == "-" {
		name = "standard input"
	} else if path == "" || !utf8.ValidString(path) || strings.ContainsFunc(path, unicode.IsControl) {
		name = strconv.Quote(path)
	}
	stdin := os.Stdin
	return Await(ctx, func() (*File, error) {
		source := stdin
		if path != "-" {
			var err error
			if source, err = os.Open(path); err != nil {
				return nil, unreadable(name, err)
			}
			defer source.Close()
		}
		raw, err := readAll(ctx, name, source, limit)
		if err != nil {
			return nil, err
		}
		return Decode(ctx, name, raw, limit)
	})
}

// Await returns the result of work, or ctx's error as soon as ctx ends. It is for work that
// cannot be interrupted, such as a read from a terminal, which is then left to end alone.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var none, result T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	var group errgroup.Group
	done := make(chan struct{})
	group.Go(func() (err error) {
		defer close(done)
		result, err = work()
		return err
	})
	select {
	case <-ctx.Done():
		return none, ctx.Err()
	case <-done:
		err := group.Wait()
		return result, err
	}
}

func readAll(ctx context.Context, name string, source *os.File, limit int64) (raw []byte, err error) {
	info, err := source.Stat()
	guarded := &guard{ctx: ctx, name: name, source: source, limit: limit}
	switch {
	case err != nil:
	case info.IsDir():
		return nil, usage.Errorf("%s is a folder: name a file in it", name)
	case info.Size() > limit:
		return nil, usage.Errorf("%s has %d bytes, and the limit for this kind of file is %s: use a part of it", name, info.Size(), Size(limit))
	case info.Mode().IsRegular():
		raw, err = readFile(*guarded, source, info.Size())
	default:
		var pieces [][]byte
		if pieces, err = readPieces(guarded); err == nil {
			raw = slices.Concat(pieces...)
		}
	}
	if err != nil && !usage.Is(err) && ctx.Err() == nil {
		return nil, unreadable(name, err)
	}
	return raw, err
}

// readFile counts the lines of a file that could have too many, before it holds them.
func readFile(g guard, file *os.File, size int64) ([]byte, error) {
	if size > 2*MaxLines {
		counter := g
		counter.source = io.NewSectionReader(file, 0, size)
		if _, err := io.Copy(io.Discard, &counter); err != nil {
			return nil, err
		}
	}
	g.counted = true
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err := buffer.ReadFrom(&g)
	return buffer.Bytes(), err
}

// readPieces holds a stream of unknown length without the copies that a growing buffer leaves behind.
func readPieces(source io.Reader) (pieces [][]byte, _ error) {
	const pieceSize = 1<<16 - bytes.MinRead
	for {
		piece := bytes.NewBuffer(make([]byte, 0, pieceSize+bytes.MinRead))
		n, err := piece.ReadFrom(io.LimitReader(source, pieceSize))
		pieces = append(pieces, piece.Bytes())
		if err != nil || n < pieceSize {
			return pieces, err
		}
	}
}

func unreadable(name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return usage.Errorf("%s: %w: check the name and the folder", name, fs.ErrNotExist)
	}
	if p := (*fs.PathError)(nil); errors.As(err, &p) {
		err = p.Err
	}
	return usage.Errorf("%s cannot be read: %w", name, err)
}

// A guard ends a stream at the first sign that it is past a limit, so that an endless one
// is never held.
type guard struct {
	ctx         context.Context
	name        string
	source      io.Reader
	limit, read int64
	unbroken    int // bytes since the last line end

	counted bool // The lines have been counted already, or are too few to need it.
	lines   int
	begun   bool // The current line has more than blanks.
}

func (g *guard) Read(p []byte) (int, error) {
	if err := g.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := g.source.Read(p[:min(len(p), 1<<20)])
	g.read += int64(n)
	if g.read > g.limit {
		return 0, usage.Errorf("%s holds more than %s of text, the limit for this kind of file: use a part of it", g.name, Size(g.limit))
	}
	g.unbroken += n
	if bytes.IndexByte(p[:n], '\n') >= 0 || bytes.IndexByte(p[:n], '\r') >= 0 {
		g.unbroken = 0
	}
	if g.unbroken > MaxLine {
		return 0, usage.Errorf("%s has a line longer than the limit of %s: check that it is a text file", g.name, Size(MaxLine))
	}
	if !g.counted {
		g.count(p[:n])
	}
	if g.lines > MaxLines {
		return 0, usage.Errorf("%s has more than %d lines, which is the limit on rows, edges and contacts: use a part of it", g.name, MaxLines)
	}
	return n, err
}

func (g *guard) count(piece []byte) {
	lines, begun := g.lines, g.begun
	for _, c := range piece {
		if c == '\n' || c == '\r' {
			begun = false
		} else if !begun && c > ' ' {
			begun = true
			if c != '#' && c != '%' {
				lines++
			}
		}
	}
	g.lines, g.begun = lines, begun
}

// Size writes a limit, which is a whole number of the largest binary unit that divides it.
func Size(n int64) string {
	for i, unit := range []string{"GiB", "MiB", "KiB"} {
		if shift := 30 - 10*i; n%(1<<shift) == 0 {
			return fmt.Sprintf("%d %s", n>>shift, unit)
		}
	}
	return fmt.Sprintf("%d bytes", n)
}

// Errorf refuses the file because of one line, or as a whole if line is 0.
func (f *File) Errorf(line int, format string, args ...any) error {
	if line == 0 {
		return usage.Errorf("%s: %s", f.Name, fmt.Sprintf(format, args...))
	}
	return usage.Errorf("%s, line %d: %s", f.Name, line, fmt.Sprintf(format, args...))
}

// Notef records a choice that was made in reading the file.
func (f *File) Notef(format string, args ...any) {
	if note := f.Name + ": " + fmt.Sprintf(format, args...); !slices.Contains(f.Notes, note) {
		f.Notes = append(f.Notes, note)
	}
}

// Empty refuses a file that has none of the things, such as "rows", that it should hold.
func (f *File) Empty(things string) error {
	return f.Errorf(0, "the file is empty: it has no %s", things)
}

// Quote shows a piece of a file in a message: short, on one line, and inert in a terminal.
func Quote(piece string) string {
	if len(piece) > 48 {
		return fmt.Sprintf("%.40q…", piece)
	}
	return strconv.Quote(piece)
}
