package spec

import (
	"path/filepath"
	"regexp"
	"strings"
)

// A Script is the file that a SPEC names in place of a table's kind, as it was when the SPEC was read.
type Script struct {
	Source []byte
	Method any // what the source was made into
}

// ScriptOf returns the SPEC's script, or nil if it has none.
func ScriptOf(s *Spec) *Script { return s.script }

const scriptSuffix = ".star"

var (
	scriptSpec = regexp.MustCompile(`(?s)^\s*(.+?\.star)\s*(?::(.*))?$`)
	// namedSpec tells "dgd:label=a.star" from a path, which may hold a colon too.
	namedSpec = regexp.MustCompile(`^[\w\s-]+:[\w\s-]+=`)
)

// IsScript reports whether a SPEC starts with the path of a script.
func IsScript(text string) bool { return scriptSpec.MatchString(text) && !namedSpec.MatchString(text) }

// Cut parts a SPEC into its name, or its script's path, and its options.
func Cut(text string) (name, options string) {
	if IsScript(text) {
		parts := scriptSpec.FindStringSubmatch(text)
		return parts[1], parts[2]
	}
	name, options, _ = strings.Cut(text, ":")
	return name, options
}

// Rename returns a SPEC with another name or path, and the same options.
func Rename(text, name string) string {
	if _, options := Cut(text); options != "" {
		return name + ":" + options
	}
	return name
}

// Short calls a script by its file's bare name: "work/mine.star:beta=1" becomes "mine:beta=1". Any other
// SPEC stays as it is.
func Short(text string) string {
	if !IsScript(text) {
		return text
	}
	path, _ := Cut(text)
	return Rename(text, strings.TrimSuffix(filepath.Base(path), scriptSuffix))
}
