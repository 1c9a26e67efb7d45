// Package configfile reads and writes settings as YAML. Values stay as the text that was
// typed, so that a file and a flag go through the same checks.
package configfile

import (
	"bytes"
	"context"
	"encoding/base64"
	"errors"
	"io"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// The limits on a settings file.
const (
	MaxBytes  = 1 << 20 // also of all values together, once aliases are expanded
	MaxValues = 100_000
)

// An Entry is one key with a value, a list of values, a mapping of those, or nothing.
type Entry struct {
	Key    string
	Values []string
	List   bool // Values were written as a list, perhaps of one or none
	Line   int
	Sub    []Entry // not nil where the value is a mapping
}

// Read reads the settings at path, or on standard input for "-".
func Read(ctx context.Context, path string) ([]Entry, error) {
	f, err := text.Read(ctx, path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return text.Await(ctx, func() ([]Entry, error) { return parse(f) })
}

// Parse is Read for content in memory, which messages call name.
func Parse(name string, content []byte) ([]Entry, error) {
	f, err := text.Decode(context.Background(), name, bytes.Clone(content), MaxBytes)
	if err != nil {
		return nil, err
	}
	return parse(f)
}

func parse(f *text.File) ([]Entry, error) {
	loader, err := yaml.NewLoader(strings.NewReader(spaceIndentation(f.Content)))
	if err != nil {
		return nil, err
	}
	var root *yaml.Node
	for {
		var document yaml.Node
		if err := loader.Load(&document); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(f, err)
		}
		if len(document.Content) == 0 || isNull(document.Content[0]) {
			continue
		}
		if root != nil {
			return nil, f.Errorf(document.Line, "a second YAML document begins here: keep one set of settings in a file")
		}
		root = document.Content[0]
	}
	if root == nil {
		return nil, nil
	}
	if root.Kind != yaml.MappingNode {
		return nil, f.Errorf(root.Line, `settings are written as "key: value", one on a line, with a space after the colon`)
	}
	return (&walker{file: f}).mapping(root, true)
}

// spaceIndentation replaces the tabs and no-break spaces that YAML forbids before a key,
// after a list's dash or after a key's colon.
func spaceIndentation(content string) string {
	var b strings.Builder
	for line := range strings.Lines(content) {
		rest := strings.TrimLeft(line, " \t\u00a0")
		if strings.HasPrefix(rest, "-\t") || strings.HasPrefix(rest, "-\u00a0") {
			rest = strings.TrimLeft(rest[1:], " \t\u00a0")
		}
		column := 0
		for _, r := range line[:len(line)-len(rest)] {
			width := 1
			if r == '\t' {
				width = 4 - column%4
			}
			column += width
			if r == '-' {
				b.WriteByte('-')
			} else {
				b.WriteString("    "[:width])
			}
		}
		if key, value, ok := strings.Cut(rest, ":\u00a0"); ok && !strings.ContainsAny(key, `:"'`) {
			rest = key + ": " + value
		}
		b.WriteString(rest)
	}
	return b.String()
}

func syntaxError(f *text.File, err error) error {
	line, message := 0, err.Error()
	if load := (*yaml.LoadError)(nil); errors.As(err, &load) {
		line, message = load.Mark.Line, load.Message
		// An unclosed quote or a key with no colon is noticed only further on.
		if load.ContextMark.Line > 0 && (strings.Contains(message, "end of stream") || strings.Contains(message, "expected ':'") || strings.Contains(load.ContextMsg, "flow")) {
			line = load.ContextMark.Line
		}
	}
	advice := `write "key: value" lines, with nested lines indented alike`
	switch {
	case strings.Contains(message, "mapping values"):
		advice = `check this line's indent; put a space after a key's colon, and none after the colon of a value such as daccgd:rounds=5`
	case strings.Contains(message, "escape"), strings.Contains(message, "hexadecimal"):
		advice = "put a path with backslashes in single quotes"
	case strings.Contains(message, "depth"):
		advice = tooDeep
	}
	message = strings.Join(strings.Fields(message), " ")
	return f.Errorf(line, "not valid YAML (%.100s): %s", message, advice)
}

const tooDeep = "a setting is a value, a list of values, or for vary one mapping of those"

type walker struct {
	file          *text.File
	values, bytes int
}

func target(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode && n.Alias != nil {
		return n.Alias
	}
	return n
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }

func (w *walker) mapping(n *yaml.Node, top bool) ([]Entry, error) {
	entries, lines := []Entry{}, map[string]int{}
	for i := 0; i+1 < len(n.Content); i += 2 {
		e := Entry{Line: n.Content[i].Line}
		var err error
		if e.Key, err = w.scalar(n.Content[i], e.Line); err != nil {
			return nil, err
		}
		if first, ok := lines[e.Key]; ok {
			return nil, w.file.Errorf(e.Line, "%s is also set on line %d: keep one, or give several values as a list", text.Quote(e.Key), first)
		}
		lines[e.Key] = e.Line
		switch value := target(n.Content[i+1]); {
		case isNull(value):
		case value.Kind == yaml.MappingNode && top:
			e.Sub, err = w.mapping(value, false)
		case value.Kind == yaml.SequenceNode:
			e.List = true
			e.Values, err = w.list(value)
		default:
			e.Values = make([]string, 1)
			e.Values[0], err = w.scalar(value, e.Line)
		}
		if err != nil {
			return nil, err
		}
		entries = append(entries, e)
	}
	return entries, nil
}

func (w *walker) list(n *yaml.Node) (values []string, _ error) {
	for _, item := range n.Content {
		read := w.scalar
		if target(item).Kind == yaml.MappingNode {
			read = w.spacedSpec
		} else if isNull(target(item)) {
			return nil, w.file.Errorf(item.Line, "a list has an empty item: give it a value, or remove it")
		}
		value, err := read(target(item), item.Line)
		if err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, nil
}

// spacedSpec reads "- daccgd: rounds=5", a mapping to YAML, as the SPEC that it must mean.
func (w *walker) spacedSpec(n *yaml.Node, line int) (string, error) {
	if len(n.Content) != 2 || !strings.Contains(target(n.Content[1]).Value, "=") {
		return "", w.file.Errorf(line, `a list item is one piece of text, such as "- daccgd:rounds=5,label=mine", not a mapping`)
	}
	name, err := w.scalar(n.Content[0], line)
	if err != nil {
		return "", err
	}
	options, err := w.scalar(n.Content[1], line)
	return name + ":" + options, err
}

func (w *walker) scalar(n *yaml.Node, line int) (string, error) {
	if n = target(n); n.Kind != yaml.ScalarNode {
		return "", w.file.Errorf(line, "the nesting is too deep: %s", tooDeep)
	}
	if w.values, w.bytes = w.values+1, w.bytes+len(n.Value); w.values > MaxValues || w.bytes > MaxBytes {
		return "", w.file.Errorf(line, "with aliases expanded, the settings pass the limit of %d values and %s", MaxValues, text.Size(MaxBytes))
	}
	switch tag := n.ShortTag(); {
	case tag == "!!binary":
		raw, err := base64.StdEncoding.DecodeString(n.Value)
		if err != nil {
			return "", w.file.Errorf(line, "the !!binary value is not base64")
		}
		return string(raw), nil
	case !strings.HasPrefix(tag, "!!"):
		return "", w.file.Errorf(line, "YAML takes %s for a tag: put the value in quotes", text.Quote(tag))
	}
	return n.Value, nil
}
