package record

import (
	"errors"
	"os"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func TestRenameWaitsForAReaderOnWindowsAlone(t *testing.T) {
	for _, c := range []struct {
		name, system string
		errno        syscall.Errno
		lasts        time.Duration // how long the rename fails for, on synctest's clock
		fails, waits bool
	}{
		{"the target is open", "windows", 5, time.Second, false, true},
		{"the source is open", "windows", 32, time.Millisecond, false, true},
		{"it stays open", "windows", 5, time.Hour, true, true},
		{"it is not there", "windows", 2, time.Second, true, false},
		{"5 is an I/O error", "linux", 5, time.Second, true, false},
	} {
		synctest.Test(t, func(t *testing.T) {
			began := time.Now()
			err := renameOn(c.system, func() error {
				if time.Since(began) < c.lasts {
					return &os.LinkError{Op: "rename", Err: c.errno}
				}
				return nil
			})
			waited := time.Since(began)
			if (err != nil) != c.fails || c.fails && !errors.Is(err, c.errno) || (waited > 0) != c.waits || waited > 3*time.Second {
				t.Errorf("%s: %v, after %v", c.name, err, waited)
			} else if c.fails && strings.Contains(err.Error(), "close it") != c.waits {
				t.Errorf("%s: the message is %q", c.name, err)
			}
		})
	}
}
