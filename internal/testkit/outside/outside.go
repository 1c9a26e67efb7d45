// Package outside finds the public data and the programs that some tests need. Where one is
// absent the test skips with the reason, except under CI ($CI is set), where it fails.
package outside

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Data returns the path of a file in the folder that $GOSSIPLAB_DATA names.
func Data(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("GOSSIPLAB_DATA")
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); dir == "" || err != nil {
		Missing(t, "the public data file "+name+" in the folder $GOSSIPLAB_DATA")
	}
	return path
}

// Program returns the path of a program on PATH or in /usr/sbin, where Debian keeps daemons.
func Program(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Missing(t, "the program "+name)
	return ""
}

// Missing ends a test that lacks what it needs.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal("needs " + what)
	}
	t.Skip("needs " + what)
}

// Slow skips a test that is too slow for every "go test", unless $GOSSIPLAB_SLOW is set, as .ci/run does.
func Slow(t testing.TB) {
	t.Helper()
	if os.Getenv("GOSSIPLAB_SLOW") == "" {
		t.Skip("slow: set GOSSIPLAB_SLOW=true to run it")
	}
}
