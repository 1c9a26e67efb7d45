package dataset

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

const served = "1 1:8.3252 2:41\n-1 2:0.1\n"

// A mirror is a site on loopback with one small data set, and an empty cache for it.
type mirror struct {
	publicSet
	site
	server   *httptest.Server
	requests atomic.Int32
	cached   string
}

// newMirror answers with each handler in turn, and then keeps to the last.
func newMirror(t *testing.T, answers ...http.HandlerFunc) *mirror {
	home := t.TempDir()
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData"} {
		t.Setenv(name, home)
	}
	t.Setenv("GOSSIPLAB_DATA", "")
	cache, _ := os.UserCacheDir()
	d, err := readLIBSVM(t.Context(), &text.File{Content: served})
	if err != nil {
		t.Fatal(err)
	}
	m := &mirror{publicSet: publicSet{"binary/tiny", 2, 2, d.fingerprint()}, cached: filepath.Join(cache, "gossiplab", "tiny")}
	m.server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answers[min(int(m.requests.Add(1)), len(answers))-1](w, r)
	}))
	t.Cleanup(m.server.Close)
	m.site = site{address: m.server.URL + "/", attempts: 3, pause: time.Millisecond, stall: time.Minute, deadline: time.Minute}
	return m
}

func (m *mirror) wantData(t *testing.T, requests int32) *Dataset {
	t.Helper()
	d, err := m.loadFrom(t.Context(), m.site, nil)
	if err != nil {
		t.Fatal(err)
	}
	if d.Rows() != 2 || m.requests.Load() != requests {
		t.Errorf("got %d rows after %d requests, want 2 after %d", d.Rows(), m.requests.Load(), requests)
	}
	return d
}

func body(content string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { io.WriteString(w, content) }
}

func status(code int) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(code) }
}

func cutShort(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", "1000")
	io.WriteString(w, served[:16])
}

func stall(w http.ResponseWriter, r *http.Request) {
	cutShort(w, r)
	w.(http.Flusher).Flush()
	<-r.Context().Done()
}

func TestDownloadHappensOnce(t *testing.T) {
	m := newMirror(t, body(served))
	var done, total int64
	if _, err := m.loadFrom(t.Context(), m.site, func(d, n int64) { done, total = d, n }); err != nil {
		t.Fatal(err)
	}
	if done != int64(len(served)) || total != done {
		t.Errorf("progress ended at %d of %d", done, total)
	}
	m.wantData(t, 1)

	os.WriteFile(m.cached, []byte(served[:16]), 0o666)
	texttest.Noted(t, m.wantData(t, 2).Notes, "damaged")
	m.wantData(t, 2)
}

func TestDownloadRetriesAndFollowsRedirects(t *testing.T) {
	moved := func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, "/new", http.StatusFound) }
	otherDigits := body("+1.0e+000 1:8.3252000000000006e+000 2:4.1e+001 \r\n-1 2:0.100000001\r\n")
	newMirror(t, status(503), cutShort, moved, otherDigits).wantData(t, 4)
}

func TestFailedDownloadLeavesNothing(t *testing.T) {
	for cause, c := range map[string]struct {
		answer   http.HandlerFunc
		requests int32
	}{
		"cut short":       {cutShort, 3},
		"HTML page":       {body("<html>Please log in</html>"), 3},
		"404 Not Found":   {status(404), 1},
		"1 rows":          {body(served[:16]), 3},
		"other values":    {body(strings.Replace(served, "8.3252", "8.3253", 1)), 3},
		"nothing arrived": {stall, 0},
		"took more than":  {stall, 0},
		"dial tcp":        {status(200), 0},
	} {
		t.Run(cause, func(t *testing.T) {
			m := newMirror(t, c.answer)
			switch cause {
			case "nothing arrived":
				m.stall = 30 * time.Millisecond
			case "took more than":
				m.deadline = 30 * time.Millisecond
			case "dial tcp":
				m.server.Close()
			}
			_, err := m.loadFrom(t.Context(), m.site, nil)
			if err == nil {
				t.Fatal("the download passed")
			}
			for _, part := range []string{cause, m.address + "binary/tiny", m.cached} {
				if !strings.Contains(err.Error(), part) {
					t.Errorf("%q lacks %q", err, part)
				}
			}
			if left, _ := os.ReadDir(filepath.Dir(m.cached)); len(left) > 0 || c.requests > 0 && m.requests.Load() != c.requests {
				t.Errorf("%d requests left %v", m.requests.Load(), left)
			}
		})
	}
}

func TestCancellingEndsADownload(t *testing.T) {
	m := newMirror(t, stall)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := m.loadFrom(ctx, m.site, func(_, _ int64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestUnwritableCacheStillGivesTheData(t *testing.T) {
	m := newMirror(t, body(served))
	os.MkdirAll(filepath.Dir(filepath.Dir(m.cached)), 0o777)
	os.WriteFile(filepath.Dir(m.cached), nil, 0o666)
	texttest.Noted(t, m.wantData(t, 1).Notes, "could not be cached")
}

func TestDataFolderComesFirst(t *testing.T) {
	m, folder := newMirror(t, status(404)), t.TempDir()
	t.Setenv("GOSSIPLAB_DATA", folder)
	os.WriteFile(filepath.Join(folder, "tiny"), []byte(served), 0o666)
	m.wantData(t, 0)

	os.WriteFile(filepath.Join(folder, "tiny"), []byte(served[:16]), 0o666)
	_, err := m.loadFrom(t.Context(), m.site, nil)
	texttest.Refused(t, err, "1 rows", "$GOSSIPLAB_DATA")
}

func TestPublicSetsByName(t *testing.T) {
	for name, rows := range map[string]int{"a9a": 32561, "cadata": 20640} {
		t.Run(name, func(t *testing.T) {
			outside.Data(t, name) // without the copy, Load would download it
			if d, err := Load(t.Context(), Request{Data: name}); err != nil || d.Rows() != rows || d.Source != name {
				t.Fatalf("from $GOSSIPLAB_DATA: %v", err)
			}
			t.Chdir(t.TempDir())
			os.WriteFile(name, []byte(served), 0o666)
			if d, err := Load(t.Context(), Request{Data: name}); err != nil || d.Rows() != 2 || !filepath.IsAbs(d.Source) {
				t.Errorf("a local file did not win: %v", err)
			}
		})
	}
}
