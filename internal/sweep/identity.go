package sweep

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/input/dataset"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A File is an input that a setting names. It counts by its content, so it may move.
type File struct {
	Setting string `json:"setting"`
	Given   string `json:"given"`
	Path    string `json:"path"` // absolute
	SHA256  string `json:"sha256"`
}

func (s *Sweep) file(key, value string) *File {
	for i, f := range s.Files {
		if f.Setting == key && f.Given == pathIn(key, value) {
			return &s.Files[i]
		}
	}
	return nil
}

// located returns a setting's values, with the full path of each file among them.
func (s *Sweep) located(key string, given []string) (values []string) {
	for _, value := range given {
		if f := s.file(key, value); f != nil {
			value = f.withPath(value, f.Path)
		}
		values = append(values, value)
	}
	return values
}

// findFiles lists the values that are files. Any other is built in, or refused by its reader.
func (s *Sweep) findFiles() error {
	for _, setting := range settings.Of(&experiment.Config{}) {
		if !setting.Is(settings.Path) && setting.Key != "algo" {
			continue
		}
		given := Axis{Values: s.Settings[setting.Key]}
		if i := s.axis(setting.Key); i >= 0 {
			given = s.Axes[i]
		}
		for _, value := range given.Values {
			value = pathIn(setting.Key, value)
			if value == "" {
				continue
			}
			path := value
			if beside := filepath.Join(given.Dir, value); !filepath.IsAbs(value) && exists(beside) {
				path = beside
			}
			info, err := os.Stat(path)
			if value == "-" || err == nil && !info.IsDir() && !info.Mode().IsRegular() {
				return usage.Errorf("--%s %s: a sweep reads its input more than once, so save it as a file first", setting.Key, value)
			} else if err != nil || info.IsDir() && !dataset.TakesFolder(setting.Key, value) || setting.Key == "data" && value == "synthetic" {
				continue
			}
			if path, err = filepath.Abs(path); err != nil {
				return err
			}
			s.Files = append(s.Files, File{Setting: setting.Key, Given: value, Path: path})
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// digestFiles fills in each file's digest, and refuses a file that no longer has its own.
func (s *Sweep) digestFiles(ctx context.Context) error {
	for i, f := range s.Files {
		sum, err := digest(ctx, f.Path)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			return usage.Errorf("--%s: %w", f.Setting, err)
		case f.SHA256 != "" && f.SHA256 != sum:
			return usage.Errorf("%s has changed since the sweep began: restore the file, or start a new sweep", f.Path)
		}
		s.Files[i].SHA256 = sum
	}
	return nil
}

func digest(ctx context.Context, path string) (string, error) {
	hash := sha256.New()
	if dataset.IsFolder(path) {
		files, err := dataset.Files(path)
		for i := 0; i < len(files) && err == nil; i++ {
			var sum string
			sum, err = digest(ctx, files[i])
			fmt.Fprintf(hash, "%q %s\n", filepath.Base(files[i]), sum)
		}
		return hex.EncodeToString(hash.Sum(nil)), err
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	defer context.AfterFunc(ctx, func() { f.Close() })()
	_, err = io.Copy(hash, f)
	return hex.EncodeToString(hash.Sum(nil)), err
}

const contentMark = "sha256:"

// facts is what fixes each run's result, by flag. The number of seeds is not part of it.
func (s *Sweep) facts() map[string][]string {
	facts := map[string][]string{}
	add := func(flag, key string, values []string) {
		for _, value := range values {
			if f := s.file(key, value); f != nil {
				value = f.withPath(value, f.identity())
			}
			facts[flag] = append(facts[flag], value)
		}
	}
	for key, values := range s.Settings {
		add("--"+key, key, values)
	}
	for _, a := range s.Axes {
		add("--vary", "", []string{a.Key})
		add("--vary "+a.Key, a.Key, a.Values)
	}
	if s.Breaking != nil {
		add("--breaking-point", "", []string{s.Breaking.String()})
	}
	return facts
}

// id goes into each run's file, so that one from another sweep is never taken for ours.
func (s *Sweep) id() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", s.facts())) // fmt sorts a map
	return hex.EncodeToString(sum[:8])
}

// difference says in what an earlier sweep differs from s, if it does.
func (s *Sweep) difference(earlier *Sweep) string {
	was, now := earlier.facts(), s.facts()
	flags := slices.Sorted(maps.Keys(was))
	for _, flag := range slices.Concat([]string{"--vary", "--breaking-point"}, flags, slices.Sorted(maps.Keys(now))) {
		before, after := strings.Join(was[flag], " "), strings.Join(now[flag], " ")
		switch {
		case slices.Equal(was[flag], now[flag]):
		case strings.Contains(before+after, contentMark):
			return fmt.Sprintf("whose %s was another file, or has changed since", flag)
		case before == "":
			return "without " + flag
		default:
			return fmt.Sprintf("whose %s was %q, not %q", flag, before, after)
		}
	}
	return ""
}

// dropLaterDefaults takes out the settings that stand at their defaults and that the earlier
// sweep's build did not have, so that the same command still means the same sweep.
func (s *Sweep) dropLaterDefaults(earlier *Sweep) {
	for _, setting := range settings.Of(new(experiment.DefaultConfig())) {
		if _, had := earlier.Settings[setting.Key]; !had && slices.Equal(s.Settings[setting.Key], setting.Values()) {
			delete(s.Settings, setting.Key)
		}
	}
}
