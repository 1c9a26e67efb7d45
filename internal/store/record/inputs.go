package record

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// SpareInput refuses to write to the folder out if that would change the file or folder that a flag names.
// names are the files that would be written there, apart from figures. Links count as what they lead to.
func SpareInput(out string, names []string, flag, path string) error {
	input, err := os.Stat(path)
	if path == "-" {
		input, err = os.Stdin.Stat()
	}
	if err != nil { // it is built in, or its reader will say what is wrong
		return nil
	}
	is := func(name string) bool {
		output, err := os.Stat(filepath.Join(out, name))
		return err == nil && os.SameFile(input, output)
	}
	if slices.ContainsFunc([]string{".", FiguresDir, CheckpointDir}, is) {
		return usage.Errorf("--out %s would add files to %s, which --%s reads: give another --out", out, path, flag)
	}
	names = slices.Clone(names)
	figures, _ := os.ReadDir(filepath.Join(out, FiguresDir))
	for _, figure := range figures {
		if ending := filepath.Ext(figure.Name()); ending == ".svg" || ending == ".pdf" {
			names = append(names, filepath.Join(FiguresDir, figure.Name()))
		}
	}
	if i := slices.IndexFunc(names, is); i >= 0 {
		return usage.Errorf("--out %s would write its own %s over %s, which --%s reads: give another --out", out, names[i], path, flag)
	}
	return nil
}
