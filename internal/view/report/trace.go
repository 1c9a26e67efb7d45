package report

import (
	"bytes"
	"context"
	"io"
	"os"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A traceReader follows a file of trace rows that may still be growing.
type traceReader struct {
	curves map[string]*judge.Curve
	offset int64  // of the first byte not yet read
	tail   []byte // the bytes before offset, by which to tell that the file was rewritten
}

// read adds the rows that are new since the last call. After an error it starts afresh.
func (r *traceReader) read(ctx context.Context, path string, summary *record.Summary) (err error) {
	defer func() {
		if err != nil {
			*r = traceReader{}
		}
	}()
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	if now, err := before(file, r.offset); r.curves == nil || err != nil || !bytes.Equal(now, r.tail) {
		*r = traceReader{curves: map[string]*judge.Curve{}}
	}
	end, err := endOfLastLine(file, r.offset)
	if err != nil {
		return err
	}
	if r.tail, err = before(file, end); err != nil {
		return err
	}
	var method string
	var c *judge.Curve
	rows := patientReader{ctx, io.NewSectionReader(file, r.offset, end-r.offset)}
	r.offset = end
	return record.ReadTrace(rows, path, func(row record.Row) {
		if c == nil || row.Method != method {
			method = row.Method
			label := string([]rune(method)) // JSON has made it valid UTF-8 in the summary
			if r.curves[label] == nil {
				r.curves[label] = judge.NewCurve(summary.Measure, summary.Eps)
			}
			c = r.curves[label]
		}
		c.Add(row)
	})
}

// endOfLastLine returns the offset after the file's last newline, looking no further back than least.
func endOfLastLine(file *os.File, least int64) (int64, error) {
	end, err := file.Seek(0, io.SeekEnd)
	for err == nil && end > least {
		var last []byte
		last, err = before(file, end)
		newline := bytes.LastIndexByte(last, '\n')
		end -= int64(len(last) - newline - 1)
		if newline >= 0 {
			break
		}
	}
	return end, err
}

// before returns some rows' worth of the bytes that end at offset.
func before(file *os.File, offset int64) ([]byte, error) {
	data := make([]byte, min(offset, 4096))
	_, err := file.ReadAt(data, offset-int64(len(data)))
	return data, err
}

// A patientReader reads until its context ends.
type patientReader struct {
	ctx context.Context
	r   io.Reader
}

func (p patientReader) Read(b []byte) (int, error) {
	if err := p.ctx.Err(); err != nil {
		return 0, err
	}
	return p.r.Read(b)
}
