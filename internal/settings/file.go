package settings

import (
	"io"
	"os"
	"path/filepath"

	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// Apply sets what the entries of the YAML file called name give. A relative path means the
// file of that name in dir if there is one, else in the working folder.
func (l List) Apply(name, dir string, entries []configfile.Entry) error {
	for _, e := range entries {
		if err := l.apply(dir, e); err != nil {
			return usage.Errorf("%s, line %d: %w", name, e.Line, err)
		}
	}
	return nil
}

func (l List) apply(dir string, e configfile.Entry) error {
	s, err := l.Find(e.Key)
	switch {
	case err != nil:
		return err
	case e.Sub != nil:
		return usage.Errorf("%s takes a value, not a mapping: write a SPEC as name:key=value,key=value", e.Key)
	case len(e.Values) == 0:
		return usage.Errorf("%s has no value: give one, or remove the line", e.Key)
	case s.Key == "algo":
		return s.Set(withScriptsIn(dir, e.Values)...)
	case s.Is(Path) && dir != "" && len(e.Values) == 1 && !filepath.IsAbs(e.Values[0]):
		beside := filepath.Join(dir, e.Values[0])
		if info, err := os.Stat(beside); err == nil && (!info.IsDir() || dataset.TakesFolder(e.Key, e.Values[0])) {
			return s.Set(beside)
		}
	}
	return s.Set(e.Values...)
}

// withScriptsIn returns the methods, with each script's relative path taken from dir if the file is there.
func withScriptsIn(dir string, methods []string) (located []string) {
	for _, text := range methods {
		path, _ := spec.Cut(text)
		beside := filepath.Join(dir, path)
		if _, err := os.Stat(beside); err == nil && spec.IsScript(text) && !filepath.IsAbs(path) {
			text = spec.Rename(text, beside)
		}
		located = append(located, text)
	}
	return located
}

// Entries returns every setting that is given and not local.
func (l List) Entries() []configfile.Entry {
	var entries []configfile.Entry
	for _, s := range l {
		if values := s.Values(); len(values) > 0 && !s.Is(Local) {
			entries = append(entries, configfile.Entry{Key: s.Key, Values: values, List: s.IsList()})
		}
	}
	return entries
}

// Write writes the Entries as YAML.
func (l List) Write(w io.Writer, comment string) error {
	return configfile.Write(w, comment, l.Entries())
}
