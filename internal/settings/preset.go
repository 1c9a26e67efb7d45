package settings

import (
	"embed"
	"io/fs"
	"path"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// Each file's first line is a comment, which "sim list" shows.
//
//go:embed presets/*.yaml
var presetFiles embed.FS

var presets = spec.NewTable[[]byte]("presets", "--preset", "preset")

func init() {
	names, _ := fs.Glob(presetFiles, "presets/*.yaml")
	for _, name := range names {
		content, _ := presetFiles.ReadFile(name)
		doc, _, _ := strings.Cut(string(content), "\n")
		presets.Add(spec.Kind{Name: strings.TrimSuffix(path.Base(name), ".yaml"), Doc: strings.Trim(doc, "# \r")}, content)
	}
}

// Preset returns the settings of the built-in file with that name.
func Preset(name string) ([]configfile.Entry, error) {
	s, content, err := presets.Parse(name)
	if err != nil {
		return nil, err
	}
	return configfile.Parse("preset "+s.Name, content)
}
