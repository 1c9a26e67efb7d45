package journal

import (
	"cmp"
	"hash/crc32"
	"os"
	"sync"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

const (
	flushEvery = 100 * time.Millisecond // how far a file may lag behind the run
	mostHeld   = 1 << 16                // bytes
)

// A rowFile appends trace rows to a file that the live page may be reading. It hands only whole
// lines to the system, and is safe for concurrent use.
type rowFile struct {
	mu      sync.Mutex
	file    *os.File
	held    []byte
	flushed time.Time
	err     error // the first, after which nothing more is written

	// The length and the CRC-32 of the rows, those that are held included.
	length int64
	sum    uint32
}

func newRowFile(file *os.File) *rowFile { return &rowFile{file: file} }

func (f *rowFile) append(row record.Row) error {
	f.mu.Lock()
	start := len(f.held)
	f.held = record.AppendRow(f.held, row)
	f.length += int64(len(f.held) - start)
	f.sum = crc32.Update(f.sum, crc32.IEEETable, f.held[start:])
	due := len(f.held) > mostHeld || time.Since(f.flushed) > flushEvery || row.Iteration == 0
	f.mu.Unlock()
	if due {
		return f.flush()
	}
	return nil
}

func (f *rowFile) flush() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err == nil {
		_, f.err = f.file.Write(f.held)
	}
	f.held = f.held[:0]
	f.flushed = time.Now()
	return f.err
}

func (f *rowFile) sync() error { return cmp.Or(f.flush(), f.file.Sync()) }

func (f *rowFile) close() {
	f.flush()
	f.file.Close()
}
