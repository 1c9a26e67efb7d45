package serve

import (
	"context"
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

// finalScrapeTimeout is how long to wait for one last scrape: three scrape intervals of deploy/prometheus.
const finalScrapeTimeout = 3 * time.Second

type scrapes struct {
	seen     atomic.Bool
	onFinish atomic.Pointer[func()] // called at the end of each scrape that began after it was set
}

func (s *scrapes) track(metrics http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.seen.Store(true)
		if onFinish := s.onFinish.Load(); onFinish != nil {
			defer (*onFinish)()
		}
		metrics.ServeHTTP(w, r)
	})
}

// NextScrape returns a function that waits until a scrape that begins after this call has been answered.
// It gives up finalScrapeTimeout after this call, and does not wait if the server has never been scraped.
func (s *Server) NextScrape() (wait func(context.Context)) {
	scraped := make(chan struct{})
	timeout := time.After(finalScrapeTimeout)
	s.scrapes.onFinish.Store(new(sync.OnceFunc(func() { close(scraped) })))
	return func(ctx context.Context) {
		if s.scrapes.seen.Load() {
			select {
			case <-scraped:
			case <-timeout:
			case <-ctx.Done():
			}
		}
	}
}
