package page

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"sync"
	"time"
)

const (
	// beat is the time between two signs of life. script/live.js takes a long silence for lost contact.
	beat = 500 * time.Millisecond
	// sendTimeout is how long a browser that does not read may hold up its stream, and so the end of the process.
	sendTimeout = 3 * time.Second
)

// serveEvents streams the page's version at each beat, from which the browser knows when to ask for it again.
// The last page is sent in the stream itself, since the process may be gone before the browser could ask.
func (l *Live) serveEvents(w http.ResponseWriter, r *http.Request) {
	done := sync.OnceFunc(l.watchers.add())
	defer done()
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-store")
	stream := http.NewResponseController(w)
	send := func(event, data string) bool {
		text, _ := json.Marshal(data) // one line, whatever it holds
		stream.SetWriteDeadline(time.Now().Add(sendTimeout))
		fmt.Fprintf(w, "event: %s\ndata: %s\n\n", event, text)
		return stream.Flush() == nil
	}
	beats := time.NewTicker(beat)
	defer beats.Stop()
	ended, last := l.ended, make(chan []byte, 1)
	for r.Method != http.MethodHead {
		if _, s := l.status(); !send("version", s.Version) {
			return
		}
		select {
		case <-beats.C:
		case <-ended:
			ended = nil
			go func() { last <- l.current(r.Context(), true) }() // the beats go on meanwhile
		case page := <-last:
			send("page", string(page))
			done()
		case <-r.Context().Done():
			return
		}
	}
}

// watchers are the streams that have not yet sent the last page. A WaitGroup would not do, since one
// may open while End waits.
type watchers struct {
	mu      sync.Mutex
	waiting map[chan struct{}]bool
}

func (w *watchers) add() (done func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.waiting == nil {
		w.waiting = map[chan struct{}]bool{}
	}
	sent := make(chan struct{})
	w.waiting[sent] = true
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.waiting, sent)
		close(sent)
	}
}

func (w *watchers) wait(ctx context.Context) {
	w.mu.Lock()
	waiting := maps.Clone(w.waiting)
	w.mu.Unlock()
	for sent := range waiting {
		select {
		case <-sent:
		case <-ctx.Done():
		}
	}
}
