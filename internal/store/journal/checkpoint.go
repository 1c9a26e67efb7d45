package journal

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Checkpoint is one method's whole state. Its file holds one line of JSON, then State,
// then the CRC-32 of both in 4 bytes, little-endian.
type Checkpoint struct {
	Format   int               `json:"format"`
	Settings map[string]string `json:"settings"`
	Run      record.Run        `json:"run"`                // at the last row
	Progress int               `json:"progress,omitempty"` // the iterations that the nodes have ended, which may be more
	// The method's rows are the first LogLength bytes of its log, whose CRC-32 is LogSum.
	LogLength int64  `json:"log_length"`
	LogSum    uint32 `json:"log_sum"`
	// Tail is a last row off the grid of --every, which the log never holds.
	Tail     *record.Row `json:"-"`
	TailLine string      `json:"tail,omitempty"`
	// Tracks are the timeline so far, while some node is still in its first rounds.
	Tracks []record.Track `json:"tracks,omitempty"`
	// State can be as large as the run's memory, so it stays in the file.
	State *io.SectionReader `json:"-"`
}

// LogPath returns the file of a method's Log in the folder dir.
func LogPath(dir string, method int) string { return (&Folder{dir: dir}).methodPath(method, ".rows") }

func (f *Folder) methodPath(method int, ending string) string {
	return filepath.Join(f.dir, record.CheckpointDir, strconv.Itoa(method+1)+ending)
}

// Checkpoints yields a method's checkpoints, the newest first, each whole or else with the
// reason why it cannot be used. A State can be read only until the loop goes on.
func (f *Folder) Checkpoints(method int) iter.Seq2[*Checkpoint, error] {
	return func(yield func(*Checkpoint, error) bool) {
		for _, ending := range []string{".state", ".earlier.state"} {
			if !f.yieldCheckpoint(method, ending, yield) {
				return
			}
		}
	}
}

func (f *Folder) yieldCheckpoint(method int, ending string, yield func(*Checkpoint, error) bool) bool {
	file, err := os.Open(f.methodPath(method, ending))
	if errors.Is(err, fs.ErrNotExist) {
		return true
	} else if err != nil {
		return yield(nil, err)
	}
	defer file.Close()
	c, err := decode(file)
	if err == nil {
		err = c.checkLog(LogPath(f.dir, method))
	}
	return yield(c, err)
}

// soundLength returns the length of what comes before the file's CRC-32, if that sum is right.
func soundLength(file *os.File) (length int64, sound bool) {
	info, err := file.Stat()
	if err != nil {
		return 0, false
	}
	length = info.Size() - crc32.Size
	sum := crc32.NewIEEE()
	var stored uint32
	_, err = io.CopyN(sum, file, length)
	err = cmp.Or(err, binary.Read(file, binary.LittleEndian, &stored))
	return length, err == nil && stored == sum.Sum32()
}

func decode(file *os.File) (*Checkpoint, error) {
	path := file.Name()
	damaged := fmt.Errorf("%s is damaged", path)
	length, sound := soundLength(file)
	if !sound {
		return nil, damaged
	}
	head, err := bufio.NewReader(io.NewSectionReader(file, 0, length)).ReadBytes('\n')
	if err != nil {
		return nil, damaged
	}
	start := int64(len(head))
	c := &Checkpoint{State: io.NewSectionReader(file, start, length-start)}
	err = json.Unmarshal(head, c)
	if c.Format > record.Format {
		return nil, record.CheckFormat(path, c.Format)
	}
	if err != nil || record.ReadTrace(strings.NewReader(c.TailLine), path, func(r record.Row) { c.Tail = &r }) != nil {
		return nil, damaged
	}
	return c, nil
}

func (c *Checkpoint) checkLog(path string) error {
	log, err := os.Open(path)
	if err != nil {
		return err
	}
	defer log.Close()
	sum := crc32.NewIEEE()
	if _, err := io.CopyN(sum, log, c.LogLength); err != nil || sum.Sum32() != c.LogSum {
		return fmt.Errorf("%s is damaged", path)
	}
	return nil
}

// A Log holds one method's rows, apart from trace.csv so that any method can be extended, and
// watched while those before it are still running.
type Log struct {
	newest, earlier string // its checkpoints' paths
	rows            *rowFile
}

// OpenLog cuts a method's log back to a checkpoint, or with nil to nothing, and calls
// replay with each row that is left.
func (f *Folder) OpenLog(method int, from *Checkpoint, replay func(record.Row) error) (*Log, error) {
	file, err := os.OpenFile(LogPath(f.dir, method), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	l := &Log{newest: f.methodPath(method, ".state"), earlier: f.methodPath(method, ".earlier.state"), rows: newRowFile(file)}
	if from != nil {
		l.rows.length, l.rows.sum = from.LogLength, from.LogSum
	}
	var refused error
	if err = file.Truncate(l.rows.length); err == nil {
		err = record.ReadTrace(file, file.Name(), func(row record.Row) {
			if refused == nil {
				refused = replay(row)
			}
		})
	}
	if err = cmp.Or(err, refused); err != nil {
		file.Close()
		return nil, err
	}
	return l, nil
}

// Append adds a row.
func (l *Log) Append(row record.Row) error { return l.rows.append(row) }

// Save writes c as the newest checkpoint, at the log's present length. Its State comes from
// state rather than from c.
func (l *Log) Save(c *Checkpoint, state func(io.Writer) error) error {
	if err := l.rows.sync(); err != nil {
		return err
	}
	c.Format, c.LogLength, c.LogSum = record.Format, l.rows.length, l.rows.sum
	if c.Tail != nil {
		c.TailLine = string(record.AppendRow(nil, *c.Tail))
	}
	if err := record.Rename(l.newest, l.earlier); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return record.WriteFile(l.newest, func(w io.Writer) error {
		sum := crc32.NewIEEE()
		both := io.MultiWriter(w, sum)
		if err := json.NewEncoder(both).Encode(c); err != nil {
			return err
		}
		if err := state(both); err != nil {
			return err
		}
		return binary.Write(w, binary.LittleEndian, sum.Sum32())
	})
}

// Close closes the log. Rows after the last checkpoint are not needed.
func (l *Log) Close() { l.rows.close() }
