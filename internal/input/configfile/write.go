package configfile

import (
	"encoding/base64"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Write writes entries under a comment, so that Parse gives back the same keys and values.
// It does not use the YAML emitter, which leaves bare some characters that the text layer
// would then change, such as a byte-order mark.
func Write(w io.Writer, comment string, entries []Entry) error {
	var b strings.Builder
	for line := range strings.Lines(comment) {
		line = strings.Map(func(r rune) rune {
			if unicode.IsPrint(r) {
				return r
			}
			return ' '
		}, line)
		b.WriteString(strings.TrimRight("# "+line, " ") + "\n")
	}
	writeEntries(&b, "", entries)
	_, err := io.WriteString(w, b.String())
	return err
}

func writeEntries(b *strings.Builder, indent string, entries []Entry) {
	for _, e := range entries {
		b.WriteString(indent + scalar(e.Key) + ":")
		switch {
		case len(e.Sub) > 0:
			b.WriteString("\n")
			writeEntries(b, indent+"  ", e.Sub)
		case e.Sub != nil:
			b.WriteString(" {}\n")
		case e.List && len(e.Values) == 0:
			b.WriteString(" []\n")
		case len(e.Values) == 1 && !e.List:
			b.WriteString(" " + scalar(e.Values[0]) + "\n")
		default:
			b.WriteString("\n")
			for _, value := range e.Values {
				b.WriteString(indent + "  - " + scalar(value) + "\n")
			}
		}
	}
}

// scalar leaves numbers, booleans, SPECs and simple paths bare. Go's escapes are all YAML's too.
func scalar(s string) string {
	if !utf8.ValidString(s) { // a file name may be any bytes
		return "!!binary " + base64.StdEncoding.EncodeToString([]byte(s))
	}
	const alphanumeric = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	body := s
	if len(s) > 1 && strings.ContainsRune("+-.", rune(s[0])) {
		body = s[1:]
	}
	if body != "" && strings.ContainsRune(alphanumeric+"/", rune(body[0])) && strings.Trim(body, alphanumeric+"/_-+.,:=") == "" &&
		!strings.HasSuffix(s, ":") && !strings.EqualFold(s, "null") {
		return s
	}
	return strconv.Quote(s)
}
