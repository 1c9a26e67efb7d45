package sweep

import (
	"context"
	"os"
	"path/filepath"

	"github.com/gossiplab/gossiplab/internal/script"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
)

// A script is one of a sweep's Files, though its path is only the first part of a value of --algo.

// pathIn returns the part of a setting's value that may be a file's path.
func pathIn(key, value string) string {
	if key != "algo" {
		return value
	}
	if !spec.IsScript(value) {
		return ""
	}
	path, _ := spec.Cut(value)
	return path
}

// withPath returns a value that names the file, with other text in place of the path.
func (f *File) withPath(value, path string) string {
	if f.Setting != "algo" {
		return path
	}
	return spec.Rename(value, path)
}

// identity stands for the file wherever it is. A script's name counts too, since it is the method's label.
func (f *File) identity() string {
	if f.Setting != "algo" {
		return contentMark + f.SHA256
	}
	return contentMark + f.SHA256 + "/" + filepath.Base(f.Path)
}

func (s *Sweep) scripts() (scripts []File) {
	for _, f := range s.Files {
		if f.Setting == "algo" {
			scripts = append(scripts, f)
		}
	}
	return scripts
}

// checkScripts refuses to go on if a script has changed. Each run reads its scripts afresh, and a
// median must not blend two versions.
func (s *Sweep) checkScripts(ctx context.Context) error {
	return (&Sweep{Files: s.scripts()}).digestFiles(ctx)
}

// keepScripts copies the scripts to the sweep's folder.
func (s *Sweep) keepScripts(dir string) error {
	for _, f := range s.scripts() {
		source, err := os.ReadFile(f.Path)
		if err != nil {
			return err
		}
		if err := script.Keep(dir, f.Path, source); err != nil {
			return err
		}
	}
	return nil
}
