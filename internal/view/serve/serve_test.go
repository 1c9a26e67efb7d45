package serve

import (
	"context"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
	"golang.org/x/sync/errgroup"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/wire/tally"
	"github.com/gossiplab/gossiplab/metrics"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAnAddressWithNoHostIsLoopback(t *testing.T) {
	for addr, want := range map[string]string{
		"9464": "127.0.0.1:9464", ":9464": "127.0.0.1:9464", "0": "127.0.0.1:0", "0.0.0.0:80": "0.0.0.0:80", "[::1]:1": "[::1]:1",
		"": "", ":": "", "localhost": "", ":65536": "", ":-1": "", "http://localhost:9464": "",
	} {
		if got, err := completeAddress(addr); got != want || usage.Is(err) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", addr, got, err, want)
		}
	}
}

func TestATakenPortIsTheUsersToFix(t *testing.T) {
	first, err := Listen(":0")
	if err != nil {
		t.Fatal(err)
	}
	addr := strings.TrimPrefix(first.URL(), "http://")
	if _, err := Listen(addr); !usage.Is(err) || !strings.Contains(err.Error(), addr) {
		t.Errorf("got %v, want a usage error that names %s", err, addr)
	}
	first.Close()
	second, err := Listen(addr)
	if err != nil {
		t.Fatalf("after Close: %v", err)
	}
	second.Close()
}

func TestServesReadOnlyUntilTheContextEnds(t *testing.T) {
	s, err := Listen("0")
	if err != nil {
		t.Fatal(err)
	}
	collector := metrics.NewCollector(0)
	collector.Watch(&tally.Run{Method: "a\"\n", Methods: []string{"a\"\n", "daccgd"}})
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var group errgroup.Group
	group.Go(func() error {
		return s.Serve(ctx, collector, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, "the page") }))
	})
	// A client that connects and says nothing must not hold up the end.
	idle, err := net.Dial("tcp", strings.TrimPrefix(s.URL(), "http://"))
	if err != nil {
		t.Fatal(err)
	}
	defer idle.Close()

	for _, c := range []struct {
		verb, path string
		status     int
		holds      string
	}{
		{"GET", "/", 200, "the page"},
		{"GET", "/metrics", 200, `gossiplab_iterations_total{method="a\"\n"} 0`},
		{"GET", "/metrics", 200, `gossiplab_build_info{version="`},
		// The first colour is kept for DAccGD, which has yet to start.
		{"GET", "/metrics", 200, `gossiplab_method_info{colour="#D55E00",method="a\"\n"} 1`},
		{"GET", "/metrics", 200, "go_goroutines "},
		{"POST", "/", 405, ""},
		{"DELETE", "/metrics", 405, ""},
	} {
		request, _ := http.NewRequest(c.verb, s.URL()+c.path, nil)
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		response.Body.Close()
		if response.StatusCode != c.status || !strings.Contains(string(body), c.holds) {
			t.Errorf("%s %s: status %d, want %d with %s", c.verb, c.path, response.StatusCode, c.status, c.holds)
		}
	}
	stop()
	if err := group.Wait(); err != nil {
		t.Error(err)
	}
	if _, err := idle.Read(make([]byte, 1)); err == nil {
		t.Error("the silent connection is still open")
	}
}

func TestWaitsForOneMoreScrapeOnlyWhereThereWasOne(t *testing.T) {
	const never = time.Hour
	for _, c := range []struct {
		name         string
		first, next  time.Duration // when scrapes begin, from the end of the work; each takes 10 ms
		linger, stop time.Duration
		want         time.Duration
	}{
		{"no scraper", never, never, 0, never, 0},
		{"the next scrape", -time.Second / 2, time.Second / 2, 0, never, 510 * time.Millisecond},
		{"one under way has old values", -time.Millisecond, time.Second, 0, never, 1010 * time.Millisecond},
		{"the scraper has gone", -time.Second, never, 0, never, 3 * time.Second},
		{"lingering saw to it", -time.Second, time.Second, 2 * time.Second, never, 2 * time.Second},
		{"lingering counts as waiting", -time.Second, never, 5 * time.Second, never, 5 * time.Second},
		{"Ctrl-C", -time.Second, never, 0, time.Second, time.Second},
	} {
		synctest.Test(t, func(t *testing.T) {
			var s Server
			handler := s.scrapes.track(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { time.Sleep(10 * time.Millisecond) }))
			for _, at := range []time.Duration{c.first, c.next} {
				defer time.AfterFunc(time.Minute+at, func() { handler.ServeHTTP(nil, nil) }).Stop()
			}
			time.Sleep(time.Minute)
			ctx, cancel := context.WithTimeout(t.Context(), c.stop)
			defer cancel()
			ended, wait := time.Now(), s.NextScrape()
			time.Sleep(c.linger)
			wait(ctx)
			if time.Since(ended) != c.want {
				t.Errorf("%s: ended after %v, want %v", c.name, time.Since(ended), c.want)
			}
		})
	}
}
