package record

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

// WriteFile replaces path with what write produces, or leaves it as it was: a reader never
// sees a part, and a full disk is an error.
func WriteFile(path string, write func(io.Writer) error) error {
	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%016x.tmp", filepath.Base(path), rand.Uint64()))
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, cause(err))
	}
	w := bufio.NewWriterSize(f, 1<<16)
	if err = write(w); err == nil {
		err = w.Flush()
	}
	if err == nil {
		err = f.Sync()
	}
	closing := f.Close()
	if err == nil {
		err = closing
	}
	if err == nil {
		err = Rename(temporary, path)
	}
	if err != nil {
		os.Remove(temporary)
		return fmt.Errorf("writing %s: %w", path, cause(err))
	}
	return nil
}

// Rename is os.Rename, but on Windows it waits about two seconds for a reader, such as the live
// page or a virus scanner, to close either file.
func Rename(from, to string) error {
	return renameOn(runtime.GOOS, func() error { return os.Rename(from, to) })
}

func renameOn(system string, rename func() error) error {
	const accessDenied, sharingViolation = syscall.Errno(5), syscall.Errno(32) // on Windows
	for pause := time.Millisecond; ; pause *= 2 {
		err := rename()
		if system != "windows" || !errors.Is(err, accessDenied) && !errors.Is(err, sharingViolation) {
			return err
		} else if pause > 1500*time.Millisecond {
			return fmt.Errorf("%w (if another program has the file open, close it there)", err)
		}
		time.Sleep(pause)
	}
}

var temporaryName = regexp.MustCompile(`^\..+\.[0-9a-f]{16}\.tmp$`)

// IsTemporary reports whether name is one that a killed WriteFile may have left behind.
func IsTemporary(name string) bool { return temporaryName.MatchString(name) }

// IsFull reports whether err comes from a full disk or quota.
func IsFull(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }

// cause drops the temporary file's name, which means nothing to the user.
func cause(err error) error {
	var p *os.PathError
	if errors.As(err, &p) {
		return p.Err
	}
	return err
}

// WriteBytes is WriteFile for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// WriteJSON is WriteFile for one indented JSON value.
func WriteJSON(path string, value any) error {
	return WriteFile(path, func(w io.Writer) error { return EncodeJSON(w, value) })
}

// EncodeJSON writes one indented JSON value.
func EncodeJSON(w io.Writer, value any) error {
	e := json.NewEncoder(w)
	e.SetIndent("", "  ")
	e.SetEscapeHTML(false)
	return e.Encode(value)
}

// KeptSuffix ends the name of a file of that format, which is kept when its run is done again.
func KeptSuffix(format int) string { return ".format" + strconv.Itoa(format) }

// KeepCopy copies a file of that format to its name with KeptSuffix, unless that was done before.
func KeepCopy(path string, format int) error {
	kept := path + KeptSuffix(format)
	if _, err := os.Lstat(kept); err == nil {
		return nil
	}
	from, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer from.Close()
	return WriteFile(kept, func(to io.Writer) error {
		_, err := io.Copy(to, from)
		return err
	})
}
