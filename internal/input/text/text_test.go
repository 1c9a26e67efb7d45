package text

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

const rows = "1 1:0.5\n-1 2:2\n"

func decode(content string, limit int64) (*File, error) {
	return Decode(context.Background(), "f", []byte(content), limit)
}

func TestEverySavingReadsTheSame(t *testing.T) {
	for name, content := range texttest.Resaved(t, "Zürich 5€\nb 2\n") {
		f, err := Read(t.Context(), texttest.File(t, content), 1<<20)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var got []string
		for _, line := range f.Lines() {
			got = append(got, strings.Join(strings.Fields(line), " "))
		}
		if want := []string{"Zürich 5€", "b 2"}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
		texttest.Noted(t, f.Notes, map[string]string{"Windows-1252": "Windows-1252"}[name])
	}
}

func TestLinesInTwoEncodings(t *testing.T) {
	if f, err := decode("Zoë\nZo\xeb\n", 1<<10); err != nil || f.Content != "Zoë\nZoë\n" {
		t.Errorf("got %v, %v", f, err)
	}
}

func TestArchives(t *testing.T) {
	for format, whole := range map[string]string{"gzip": texttest.Gzip(rows), "bzip2": stored(t, "rows.bz2"), "xz": texttest.XZ(t, rows)} {
		if f, err := decode(whole+whole, 1<<20); err != nil || f.Content != rows+rows {
			t.Errorf("two %s archives joined: got %v, %v", format, f, err)
		}
		for n := 6; n < len(whole); n++ {
			_, err := decode(whole[:n], 1<<20)
			texttest.Refused(t, err, "cut-off "+format)
		}
	}
}

func TestWhatAFileLooksLike(t *testing.T) {
	for content, want := range map[string]string{
		"<!DOCTYPE html>\n<title>404</title>":             "HTML page",
		"\n<html><body>Forbidden":                         "HTML page",
		"version https://git-lfs.github.com/spec/v1\n":    "git lfs pull",
		"PK\x03\x04rest":                                  "Excel",
		"1 1:1\n1 2:\x00\x00\x00":                         "line 2: a zero byte",
		"\xff\xfe1\x002":                                  "cut-off or damaged UTF-16",
		texttest.Gzip(texttest.Gzip(texttest.Gzip(rows))): "more than 2 times",
	} {
		_, err := decode(content, 1<<20)
		texttest.Refused(t, err, want)
	}
	_, err := Read(t.Context(), t.TempDir(), 1<<20)
	texttest.Refused(t, err, "is a folder")
	_, err = Read(t.Context(), filepath.Join(t.TempDir(), "absent"), 1<<20)
	texttest.Refused(t, err, "absent", "does not exist")
}

func TestLimits(t *testing.T) {
	_, err := Read(t.Context(), texttest.File(t, strings.Repeat("1\n", 513)), 1<<10)
	texttest.Refused(t, err, "1026 bytes", "1 KiB")

	_, err = decode("a\n"+strings.Repeat("1", MaxLine+1), 1<<30)
	texttest.Refused(t, err, "line 2", "64 MiB")

	archive := []byte(texttest.XZ(t, rows))
	archive[16] = 40 // the dictionary's size: 4 GiB
	binary.LittleEndian.PutUint32(archive[20:], crc32.ChecksumIEEE(archive[12:20]))
	_, err = decode(string(archive), 1<<20)
	texttest.Refused(t, err, "dictionary", "256 MiB")
}

func TestAnArchivePastTheLimitIsNeverHeld(t *testing.T) {
	const limit = 16 << 20
	piece := texttest.Gzip(strings.Repeat("\n", 1<<20))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := decode(strings.Repeat(piece, 17), limit)
	runtime.ReadMemStats(&after)
	texttest.Refused(t, err, "more than 16 MiB")
	if spent := after.TotalAlloc - before.TotalAlloc; spent >= limit/4 {
		t.Errorf("allocated %d bytes", spent)
	}
	f, err := decode(piece+texttest.Gzip(rows), limit)
	if err != nil || len(f.Content) != 1<<20+len(rows) || !strings.HasSuffix(f.Content, rows) {
		t.Errorf("an archive that is measured first was misread: %v", err)
	}
}

func TestTooManyLinesAreNeverHeld(t *testing.T) {
	piece := strings.Repeat("1\n", MaxLines/100)
	plain := texttest.File(t, strings.Repeat(piece, 100)+"1")
	packed := texttest.File(t, strings.Repeat(texttest.Gzip(piece), 101))
	for _, path := range []string{plain, packed} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := Read(t.Context(), path, 128<<20)
		runtime.ReadMemStats(&after)
		texttest.Refused(t, err, "more than 50000000 lines")
		if spent := after.TotalAlloc - before.TotalAlloc; spent > MaxLines/2 {
			t.Errorf("allocated %d bytes", spent)
		}
	}
	g := guard{}
	g.count([]byte("a b\r\n\n  \n# c\n % d\n e"))
	g.count([]byte("f # g\rh"))
	if g.lines != 3 {
		t.Errorf("counted %d lines, not 3", g.lines)
	}
}

func pipeToStdin(t *testing.T) *os.File {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	saved := os.Stdin
	os.Stdin = r
	t.Cleanup(func() { os.Stdin = saved; w.Close() })
	return w
}

func TestStandardInput(t *testing.T) {
	w := pipeToStdin(t)
	w.WriteString(texttest.Gzip(rows))
	w.Close()
	if f, err := Read(t.Context(), "-", 1<<20); err != nil || f.Content != rows || f.Name != "standard input" {
		t.Errorf("got %v, %v", f, err)
	}
}

func TestCancellingEndsABlockedRead(t *testing.T) {
	pipeToStdin(t)
	ctx, cancel := context.WithTimeout(t.Context(), 2e7)
	defer cancel()
	if _, err := Read(ctx, "-", 1<<20); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		cell string
		mark byte
		want float64
	}{
		{".5e+001", '.', 5}, {"+1.0e0", '.', 1}, {"−2.5", '.', -2.5}, {"1,234.5", '.', 1234.5}, {"1'234", '.', 1234},
		{"1,5", ',', 1.5}, {"-1.234.567,5", ',', -1234567.5}, {"1\u202f234,5", ',', 1234.5}, {"1,5E-01", ',', 0.15},
	} {
		if got, ok := LocalNumber(c.cell, c.mark); !ok || got != c.want {
			t.Errorf("%q: got %v, %v, want %v", c.cell, got, ok, c.want)
		}
	}
	for _, cell := range []string{"", "-", "nan", "Inf", "1e999", "0x10", "1_000", "1,23.4", "1.2.3", "5%", "12 34", "0,123.4"} {
		if LooksNumeric(cell) {
			t.Errorf("%q passes for a number", cell)
		}
	}
}

func TestRows(t *testing.T) {
	for _, c := range []struct {
		content   string
		separator byte
		want      string
	}{
		{"a, \"b,\"\"c\"\"\" ,\n,,\n\"x\n# y\",2\n3", ',', `[{1 [a b,"c" ]} {3 [x` + "\n" + `# y 2]} {5 [3]}]`},
		{"Sample #,lot #4 # why, indeed\n#N/A,1", ',', "[{1 [Sample # lot #4]} {2 [#N/A 1]}]"},
		{"\t1\t\t2", '\t', "[{1 [ 1  2]}]"},
		{"  1 \t \"a b\" 2 #c", Blanks, "[{1 [1 a b 2]}]"},
	} {
		if got := fmt.Sprint((&File{Content: c.content}).Sample(c.separator)); got != c.want {
			t.Errorf("%q: got %q, want %q", c.content, got, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, content := range texttest.Resaved(f, "é,\"1,5\" 2\n") {
		f.Add(content)
	}
	f.Add(stored(f, "rows.bz2"))
	for name := range arrays {
		f.Add(stored(f, name))
	}
	f.Fuzz(func(t *testing.T, content string) {
		file, err := decode(content, 1<<16)
		if err != nil {
			texttest.Refused(t, err)
			return
		}
		if !utf8.ValidString(file.Content) || strings.ContainsAny(file.Content, "\r\x00") {
			t.Errorf("decoded to %q", file.Content)
		}
		for _, separator := range []byte{',', '\t', Blanks} {
			for _, row := range file.Sample(separator) {
				if len(row.Filled()) == 0 {
					t.Errorf("line %d is an empty row", row.Line)
				}
				LooksNumeric(row.Cells[0])
			}
		}
	})
}
