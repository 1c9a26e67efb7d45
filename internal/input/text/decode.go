package text

import (
	"bytes"
	"context"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode is Read for content that is already in memory. The File may share raw's memory, so
// the caller must not change raw afterwards.
func Decode(ctx context.Context, name string, raw []byte, limit int64) (*File, error) {
	f := &File{Name: name}
	if int64(len(raw)) > limit {
		return nil, f.Errorf(0, "it has %d bytes, and the limit for this kind of file is %s", len(raw), Size(limit))
	}
	raw, err := unpack(ctx, name, raw, limit)
	if err != nil {
		return nil, err
	}
	if arrays := numPyArrays(raw); arrays != nil {
		return f, f.fromNumPy(ctx, arrays, limit)
	}
	if what := foreign(raw); what != "" {
		return nil, f.Errorf(0, "this looks like %s", what)
	}
	if raw, err = f.toUTF8(raw); err != nil {
		return nil, err
	}
	// A copy would double the memory that a large data set takes to read.
	s := unsafe.String(unsafe.SliceData(raw), len(raw))
	if strings.Contains(s, "\r") {
		s = strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n")
	}
	// Files joined end to end have a byte-order mark wherever one of them began, and DOS
	// ends a file with Ctrl-Z.
	f.Content = strings.TrimSuffix(strings.ReplaceAll(s, "\ufeff", ""), "\x1a")
	if at := strings.IndexByte(f.Content, 0); at >= 0 {
		return nil, f.Errorf(f.LineAt(at), "a zero byte: this looks like a binary or damaged file, not text")
	}
	if what := impostor(f.Content); what != "" {
		return nil, f.Errorf(0, "this looks like %s", what)
	}
	for rest := f.Content; len(rest) > MaxLine; {
		end := strings.LastIndexByte(rest[:MaxLine+1], '\n')
		if end < 0 {
			return nil, f.Errorf(f.LineAt(len(f.Content)-len(rest)), "the line is longer than the limit of %s", Size(MaxLine))
		}
		rest = rest[end+1:]
	}
	return f, nil
}

// LineAt is the number of the line that holds a byte of Content.
func (f *File) LineAt(offset int) int {
	return 1 + strings.Count(f.Content[:min(offset, len(f.Content))], "\n")
}

func (f *File) toUTF8(raw []byte) ([]byte, error) {
	if wide, unit := wideEncoding(raw); wide != nil {
		if len(raw)%unit != 0 {
			return nil, f.Errorf(0, "this looks like cut-off or damaged UTF-%d text: save it again as UTF-8", 8*unit)
		}
		return wide.NewDecoder().Bytes(raw)
	}
	if utf8.Valid(raw) {
		return raw, nil
	}
	f.Notef("text that is not UTF-8 was read as Windows-1252")
	// What is valid UTF-8 stays, since a file that two programs added to may hold both
	// encodings, and words in Windows-1252 next to never form a UTF-8 sequence.
	decoded := make([]byte, 0, len(raw)+len(raw)/8)
	for len(raw) > 0 {
		r, size := utf8.DecodeRune(raw)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(raw[0])
		}
		decoded, raw = utf8.AppendRune(decoded, r), raw[size:]
	}
	return decoded, nil
}

// wideEncoding knows UTF-16 without a mark by the zero half of its ASCII characters.
func wideEncoding(raw []byte) (_ encoding.Encoding, unit int) {
	head := raw[:min(len(raw), 512)]
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case starts("\xff\xfe"), zeros[0] == 0 && zeros[1] > len(head)/4:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), 2
	case starts("\xfe\xff"), zeros[1] == 0 && zeros[0] > len(head)/4:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), 2
	}
	return nil, 1
}

// foreign names the binary formats that people mistake for ours, each with its way out.
func foreign(raw []byte) string {
	const export = ": export it as text, such as CSV"
	for _, format := range []struct {
		at          int
		magic, what string
	}{
		{0, "PK\x03\x04", "a zip archive or an Excel workbook: unpack it, or save the sheet as CSV"},
		{0, "\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"},
		{0, "\x28\xb5\x2f\xfd", "a zstd archive: unpack it first"},
		{0, "7z\xbc\xaf", "a 7z archive: unpack it first"},
		{257, "ustar\x00", "a tar archive: unpack it first"},
		{257, "ustar  \x00", "a tar archive: unpack it first"},
		{0, "\x89HDF", "an HDF5 file" + export},
		{0, "MATLAB 5.0 MAT", "a MATLAB file" + export},
		{0, "MATLAB 7.3 MAT", "a MATLAB file" + export},
		{0, "PAR1\x15", "a Parquet file" + export},
		{0, "%PDF-", "a PDF document" + export},
		{0, `{\rtf`, "a rich-text document: save it as plain text"},
	} {
		if len(raw) > format.at && bytes.HasPrefix(raw[format.at:], []byte(format.magic)) {
			return format.what
		}
	}
	return ""
}

// impostor names the text that a failed download leaves in place of a file.
func impostor(content string) string {
	head := strings.ToLower(strings.TrimSpace(content[:min(len(content), 1024)]))
	switch {
	case strings.HasPrefix(head, "<") && !strings.Contains(head, "<graphml") &&
		(strings.Contains(head, "<html") || strings.Contains(head, "<!doctype html") || strings.Contains(head, "<body")):
		return "an HTML page, perhaps a server's error page: download the raw file again"
	case strings.HasPrefix(head, "version https://git-lfs"):
		return `a Git LFS pointer: fetch the real file with "git lfs pull"`
	}
	return ""
}
