// Package note holds what a run has to tell its user, as values. A note has a kind and facts, by
// which code may choose and group notes. Its sentence is made last, and nothing reads that back.
package note

import (
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/shell"
)

// A Note is one warning or piece of advice.
type Note struct {
	Kind   Kind   `json:"kind"`
	Facts  Facts  `json:"facts,omitempty"`
	Causes []Kind `json:"causes,omitempty"`

	// The advice, if there is any: methods of the same run that already follow it, and flags and
	// values of --algo to try.
	Compare []string `json:"compare,omitempty"`
	Flags   []string `json:"flags,omitempty"`
	Algos   []string `json:"algos,omitempty"`
}

// Facts are the values that a kind's sentence names.
type Facts map[string]string

// New returns a note with the given facts, as names and values in turn.
func New(kind Kind, namesAndValues ...string) Note {
	n := Note{Kind: kind}
	for pair := range slices.Chunk(namesAndValues, 2) {
		if n.Facts == nil {
			n.Facts = Facts{}
		}
		n.Facts[pair[0]] = pair[1]
	}
	return n
}

// FromTexts makes notes of sentences that came from elsewhere, such as a reader of files.
func FromTexts(kind Kind, texts ...string) (notes []Note) {
	for _, text := range texts {
		if text != "" {
			notes = append(notes, New(kind, "text", text))
		}
	}
	return notes
}

// Stored returns the notes that a file holds. Earlier releases stored only their sentences.
func Stored(texts []string, notes []Note) []Note {
	unknown := func(n Note) bool { return sentences[n.Kind] == "" }
	if len(notes) == len(texts) && !slices.ContainsFunc(notes, unknown) {
		return notes
	}
	return FromTexts(Text, texts...)
}

// Texts returns the notes' sentences.
func Texts(notes []Note) (texts []string) {
	for _, n := range notes {
		texts = append(texts, n.String())
	}
	return texts
}

// Find returns the first note of that kind.
func Find(notes []Note, kind Kind) (Note, bool) {
	for _, n := range notes {
		if n.Kind == kind {
			return n, true
		}
	}
	return Note{}, false
}

func (n Note) String() string { return n.Words() + n.Try() }

// Words returns the sentence, up to the flags that it advises.
func (n Note) Words() string {
	text := os.Expand(sentences[n.Kind], func(name string) string { return n.Facts[name] })
	for i, cause := range n.Causes {
		text += joints(n.Kind)[min(i, 1)] + sentences[cause]
	}
	text += endings[n.Kind]
	if len(n.Compare) > 0 {
		text += "; compare " + strings.Join(n.Compare, " and ") + " in this run"
	}
	if n.Try() != "" {
		text += ": try "
	}
	return text
}

// Try returns the flags that the note advises, ready to paste.
func (n Note) Try() string {
	flags := slices.Clone(n.Flags)
	for _, algo := range n.Algos {
		flags = append(flags, "--algo", algo)
	}
	return shell.Join(flags...)
}

// A Shared is a note with the methods that it is about. With none it is about the whole run.
type Shared struct {
	Methods []string
	Note
}

// Words puts the methods before the note's own words.
func (s Shared) Words() string {
	if len(s.Methods) == 0 {
		return s.Note.Words()
	}
	return strings.Join(s.Methods, ", ") + ": " + s.Note.Words()
}

func (s Shared) String() string { return s.Words() + s.Try() }

// Gather adds one method's notes to those of others, so that each thing is said once. Notes that
// differ only in the methods which they advise are joined, and advise all of those.
func Gather(gathered []Shared, method string, notes []Note) []Shared {
	for _, n := range notes {
		i := slices.IndexFunc(gathered, func(s Shared) bool { return len(s.Methods) > 0 && s.joins(n) })
		if i < 0 {
			gathered = append(gathered, Shared{[]string{method}, n})
			continue
		}
		s := &gathered[i]
		s.Methods = append(s.Methods, method)
		s.Algos = union(s.Algos, n.Algos)
		s.Compare = union(s.Compare, n.Compare)
	}
	return gathered
}

func (n Note) joins(other Note) bool {
	return n.Kind == other.Kind && maps.Equal(n.Facts, other.Facts) &&
		slices.Equal(n.Causes, other.Causes) && slices.Equal(n.Flags, other.Flags) &&
		(n.Algos == nil) == (other.Algos == nil) && (n.Compare == nil) == (other.Compare == nil)
}

func union(a, b []string) []string {
	for _, text := range b {
		if !slices.Contains(a, text) {
			a = append(slices.Clip(a), text)
		}
	}
	return a
}
