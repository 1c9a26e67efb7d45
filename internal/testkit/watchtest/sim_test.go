package watchtest

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// patience bounds each wait. It is long because it is spent only on a failure.
const patience = 90 * time.Second

var simPath string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "watchtest")
	if err == nil {
		simPath = filepath.Join(dir, "sim.exe") // Windows needs the suffix, and no other system minds it
		build := exec.Command("go", "build", "-ldflags=-w", "-o", simPath, "../../../cmd/sim")
		build.Stderr = os.Stderr
		err = build.Run()
	}
	status := 1
	if err != nil {
		fmt.Fprintln(os.Stderr, "building sim:", err)
	} else {
		status = m.Run()
	}
	if browser.stop != nil {
		browser.stop()
	}
	os.RemoveAll(dir)
	os.Exit(status)
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// eventually waits for check to return nil.
func eventually(t *testing.T, check func() error) {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		if err := check(); err == nil {
			return
		} else if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

// start runs a server until the test ends, and returns the address that it prints.
func start(t *testing.T, address *regexp.Regexp, cmd *exec.Cmd) string {
	t.Helper()
	log := must(os.Create(filepath.Join(t.TempDir(), "log")))(t)
	cmd.Stderr = log
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	t.Cleanup(func() { cmd.Process.Kill(); <-ended; log.Close() })
	var found [][]byte
	eventually(t, func() error {
		said := must(os.ReadFile(log.Name()))(t)
		if found = address.FindSubmatch(said); found == nil && len(ended) > 0 {
			t.Fatalf("%s has ended: %s", cmd.Path, said)
		} else if found == nil {
			return fmt.Errorf("%s gave no address: %s", cmd.Path, said)
		}
		return nil
	})
	return string(found[1])
}

var simAddress = regexp.MustCompile(`http://(127\.0\.0\.1:\d+)\D`)

// serve starts a run that serves until the test ends.
func serve(t *testing.T, flags string) (address, dir string) {
	t.Helper()
	dir = filepath.Join(t.TempDir(), "out")
	args := append([]string{"run", "--out", dir, "--metrics-addr", ":0", "--linger", "10m"}, strings.Fields(flags)...)
	return start(t, simAddress, exec.Command(simPath, args...)), dir
}

func awaitReport(t *testing.T, dir string) {
	t.Helper()
	eventually(t, func() error { _, err := os.Stat(filepath.Join(dir, record.ReportFile)); return err })
}

func get(url string) ([]byte, error) {
	response, err := (&http.Client{Timeout: patience}).Get(url)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %s: %s", url, response.Status, body)
	}
	return body, err
}
