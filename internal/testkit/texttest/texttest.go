// Package texttest helps to test the readers of users' files.
package texttest

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// File saves content under a name with a space and an accent, and returns its path.
func File(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mes données")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// Resaved returns clean text as it is saved in each of the ways that must read the same.
func Resaved(t testing.TB, clean string) map[string]string {
	t.Helper()
	encode := func(e encoding.Encoding) string {
		s, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		return s
	}
	utf16 := encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
	return map[string]string{
		"clean":            clean,
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"no final newline": strings.TrimSuffix(clean, "\n"),
		"UTF-8 mark":       "\ufeff" + clean,
		"UTF-16LE":         utf16,
		"UTF-16BE":         encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16, no mark":  encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"Windows-1252":     encode(charmap.Windows1252),
		"blank lines":      "\n" + strings.ReplaceAll(clean, "\n", "\n\n  \n"),
		"comments":         "# first\n" + strings.ReplaceAll(clean, "\n", "\n# a remark\n"),
		"tabs":             strings.ReplaceAll(clean, " ", "\t"),
		"runs of spaces":   strings.ReplaceAll(clean, " ", "   "),
		"gzip":             Gzip(clean),
		"gzip of UTF-16":   Gzip(utf16),
		"xz":               XZ(t, clean),
	}
}

// Gzip compresses content.
func Gzip(content string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed)
	w.Write([]byte(content))
	w.Close()
	return b.String()
}

// XZ compresses content.
func XZ(t testing.TB, content string) string {
	t.Helper()
	var b bytes.Buffer
	w, err := xz.WriterConfig{DictCap: 1 << 12}.NewWriter(&b)
	if err != nil {
		t.Fatal(err)
	}
	w.Write([]byte(content))
	w.Close()
	return b.String()
}

// Refused checks that err is one line of bad input that holds each of the parts.
func Refused(t testing.TB, err error, parts ...string) {
	t.Helper()
	if !usage.Is(err) || strings.ContainsAny(err.Error(), "\n\r\x1b") {
		t.Errorf("got %q, want a one-line refusal with %q", err, parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the refusal %q lacks %q", err, part)
		}
	}
}

// Noted checks that a note holds part, or if part is empty, that there is no note.
func Noted(t testing.TB, notes []string, part string) {
	t.Helper()
	if all := strings.Join(notes, "\n"); !strings.Contains(all, part) || part == "" && all != "" {
		t.Errorf("the notes are %q, want %q", notes, part)
	}
}
