package report

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// Live serves, at /, the page of the run that is writing to dir, which is "" until the
// folder exists. It works only when asked, and only when a file has changed.
func Live(dir func() string) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /{$}", &live{dir: dir})
	return mux
}

type live struct {
	dir func() string

	mu      sync.Mutex // one drawing at a time, however many are watching
	folder  folder
	stamp   string // of the files that content was made from
	content []byte
}

func (l *live) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	content, err := l.current(r.Context())
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", fmt.Sprintf(`"%x-%x"`, len(content), crc32.ChecksumIEEE(content)))
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

func (l *live) current(ctx context.Context) ([]byte, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	dir := l.dir()
	if dir == "" {
		return notice(preparing)
	}
	stamp := stampOf(dir)
	if stamp == l.stamp {
		return l.content, nil
	}
	if dir != l.folder.dir {
		l.folder = folder{dir: dir, live: true}
	}
	if err := l.folder.read(ctx); errors.Is(err, fs.ErrNotExist) {
		return notice(preparing)
	} else if err != nil {
		return notice("The run's files cannot be read just now: " + err.Error())
	}
	content, err := newView(&l.folder).draw(&l.folder, Choice{}).html()
	if err == nil {
		l.stamp, l.content = stamp, content
	}
	return content, err
}

const preparing = "The run is being prepared."

func notice(text string) ([]byte, error) {
	return page{Title: "waiting", Body: "notice", Data: text, Updating: true}.html()
}

func stampOf(dir string) string {
	stamp := dir
	names := []string{record.SummaryFile, record.TraceFile, record.NetworkFile, record.NodesFile, record.SpansFile}
	logs, _ := os.ReadDir(filepath.Join(dir, record.CheckpointDir))
	for _, entry := range logs {
		names = append(names, filepath.Join(record.CheckpointDir, entry.Name()))
	}
	for _, name := range names {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil {
			stamp += fmt.Sprintln(name, info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp
}
