// Package preset holds the configuration files that are built in.
package preset

import (
	"embed"
	"io/fs"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// Each file's first line is a comment, which "sim list" shows.
//
//go:embed *.yaml
var files embed.FS

var presets = spec.NewTable[[]byte]("presets", "--preset", "preset")

func init() {
	names, _ := fs.Glob(files, "*.yaml")
	for _, name := range names {
		content, _ := files.ReadFile(name)
		doc, _, _ := strings.Cut(string(content), "\n")
		presets.Add(spec.Kind{Name: strings.TrimSuffix(name, ".yaml"), Doc: strings.Trim(doc, "# \r")}, content)
	}
}

// Read returns the settings of the preset with that name.
func Read(name string) ([]configfile.Entry, error) {
	s, content, err := presets.Parse(name)
	if err != nil {
		return nil, err
	}
	return configfile.Parse("preset "+s.Name, content)
}
