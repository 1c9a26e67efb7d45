package serve

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// lastCall is how long the end waits for a scraper: three of the intervals in deploy/prometheus.
const lastCall = 3 * time.Second

type scrapes struct {
	seen    atomic.Bool
	awaited atomic.Pointer[func()] // called at the end of each scrape that began after it was set
}

func (s *scrapes) note(metrics http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.seen.Store(true)
		if tell := s.awaited.Load(); tell != nil {
			defer (*tell)()
		}
		metrics.ServeHTTP(w, r)
	})
}

// NextScrape returns a function that waits until a scrape which begins from now on has been
// answered, but not beyond a few seconds from now, and not at all if there has been none.
func (s *Server) NextScrape() (wait func(context.Context)) {
	scraped, late := make(chan struct{}), time.After(lastCall)
	s.scrapes.awaited.Store(new(sync.OnceFunc(func() { close(scraped) })))
	return func(ctx context.Context) {
		if s.scrapes.seen.Load() {
			select {
			case <-scraped:
			case <-late:
			case <-ctx.Done():
			}
		}
	}
}
