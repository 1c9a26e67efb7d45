package page

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"net/http"
	"path/filepath"
	"sync"
	"time"
)

// A Live serves, at /, the page of work that is still going on. It works only when asked, and only when
// something has changed. Set its three functions before the first request.
type Live struct {
	// Dir returns the work's folder, or "" while that may still hold earlier work.
	Dir func() string
	// Stamp must be cheap, and change whenever the page would.
	Stamp func(dir string) string
	// Draw is called by one goroutine at a time. If scripted, it may leave out what is only for a
	// browser with scripts off. An error that wraps fs.ErrNotExist means that there is nothing to show yet.
	Draw func(ctx context.Context, dir string, scripted bool) (Page, error)
	// Paced says that the work has been slowed on purpose, so that the page may update more often.
	Paced bool

	prepare sync.Once
	routes  *http.ServeMux
	process string        // tells this work from the next on the same port
	ended   chan struct{} // closed by End
	outcome error         // read only after that

	watchers watchers

	drawing sync.Mutex     // one at a time, however many are watching
	latest  map[bool]drawn // by scripted
}

type drawn struct {
	version string
	html    []byte
}

// A status is what the header of a live page says.
type status struct {
	Process, Version, Folder string
	State, Reason            string
	Paced                    bool
}

func (l *Live) start() {
	l.prepare.Do(func() {
		l.process, l.ended, l.latest = rand.Text(), make(chan struct{}), map[bool]drawn{}
		l.routes = http.NewServeMux()
		l.routes.HandleFunc("GET /{$}", l.servePage)
		l.routes.HandleFunc("GET /events", l.serveEvents)
	})
}

func (l *Live) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	l.start()
	l.routes.ServeHTTP(w, r)
}

// End takes the error with which the work ended, if any. It returns once every open page has been
// sent the last state, so that the process may exit, or when ctx ends.
func (l *Live) End(ctx context.Context, outcome error) {
	l.start()
	l.outcome = outcome
	close(l.ended)
	l.watchers.wait(ctx)
}

// Ended reports whether End has been called, after which nothing may be shown as still running.
func (l *Live) Ended() bool {
	l.start()
	select {
	case <-l.ended:
		return true
	default:
		return false
	}
}

func (l *Live) status() (dir string, s status) {
	s = status{Process: l.process, State: "live", Paced: l.Paced}
	switch {
	case !l.Ended():
	case l.outcome == nil:
		s.State = "finished"
	case errors.Is(l.outcome, context.Canceled):
		s.State = "interrupted"
	default:
		s.State, s.Reason = "failed", "sim: "+l.outcome.Error()+"."
	}
	dir = l.Dir()
	stamp := ""
	if dir != "" {
		stamp = dir + l.Stamp(dir)
		s.Folder, _ = filepath.Abs(dir)
	}
	s.Version = fmt.Sprintf("%s-%s-%08x", s.Process, s.State, crc32.ChecksumIEEE([]byte(stamp)))
	return dir, s
}

func (l *Live) servePage(w http.ResponseWriter, r *http.Request) {
	content := l.current(r.Context(), r.URL.Query().Has("scripted"))
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", fmt.Sprintf(`"%x-%x"`, len(content), crc32.ChecksumIEEE(content)))
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

func (l *Live) current(ctx context.Context, scripted bool) []byte {
	l.drawing.Lock()
	defer l.drawing.Unlock()
	dir, s := l.status()
	if l.latest[scripted].version == s.Version {
		return l.latest[scripted].html
	}
	var p Page
	err := fs.ErrNotExist
	if dir != "" {
		p, err = l.Draw(ctx, dir, scripted)
	}
	switch {
	case err == nil:
		l.latest[scripted] = drawn{s.Version, p.framed(&s)}
		return l.latest[scripted].html
	case !errors.Is(err, fs.ErrNotExist):
		return notice("The files cannot be read just now: " + err.Error()).framed(&s)
	case s.State == "live":
		return notice("The run is being prepared.").framed(&s)
	}
	return notice("It ended before there was anything to show.").framed(&s)
}

func notice(text string) Page { return Page{Title: "waiting", Sections: fill("notice", text)} }
