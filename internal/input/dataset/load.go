package dataset

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A Request is the settings that decide which rows are loaded.
type Request struct {
	Data, Label, Positive string
	IgnoreColumns         []string // names, or numbers from 1
	SkipIncomplete        bool
	Decimal               string // auto (or empty), point or comma
	Seed                  uint64 // of synthetic data that names none
	MinRows               int    // synthetic data that names no row count has at least so many
	// Progress, if set, hears of a download's bytes. The total is -1 where it is unknown.
	Progress func(done, total int64)
}

type loader func(context.Context, *spec.Spec, Request) (*Dataset, error)

var builtIn = spec.NewTable[loader]("data", "--data", "data set").
	Add(syntheticKind, synthesize).
	Add(spec.Kind{Name: "a9a", Doc: "UCI Adult from the LIBSVM collection: 32,561 rows, 123 features, two classes; downloaded once"}, a9a.load).
	Add(spec.Kind{Name: "cadata", Doc: "California housing from the LIBSVM collection: 20,640 rows, 8 unscaled features; downloaded once"}, cadata.load)

// Load reads or makes the data. With Positive, labels are +1 for that class and -1 for the
// rest; otherwise they are as the file has them.
func Load(ctx context.Context, r Request) (*Dataset, error) {
	var err error
	if r.Decimal != "" {
		decimal := spec.Option{Name: "--decimal", Type: spec.Word, Words: []string{"auto", "point", "comma"}}
		if r.Decimal, err = decimal.Check(r.Decimal); err != nil {
			return nil, err
		}
	}
	if r.Data == "" {
		r.Data = syntheticKind.Name
	}
	load := loadFile
	if isBuiltIn(r.Data) {
		load = loadBuiltIn
	}
	d, err := load(ctx, r)
	if err == nil && r.Positive != "" {
		err = d.oneAgainstRest(r.Positive)
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

// isBuiltIn lets a file win over a download, but not over the default data, which must be
// the same in every folder.
func isBuiltIn(data string) bool {
	name, _, _ := strings.Cut(data, ":")
	name = strings.ToLower(strings.TrimSpace(name))
	return name == syntheticKind.Name || slices.Contains(builtIn.Names(), name) && !isFile(data)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func loadBuiltIn(ctx context.Context, r Request) (*Dataset, error) {
	s, load, err := builtIn.Parse(r.Data)
	if err != nil {
		return nil, err
	}
	if err := r.refuseTableOptions(s.Name + " is built in"); err != nil {
		return nil, err
	}
	d, err := load(ctx, s, r)
	if err != nil {
		return nil, err
	}
	d.Name, d.Source = s.Name, s.String()
	return d, nil
}

func loadFile(ctx context.Context, r Request) (*Dataset, error) {
	f, err := text.Read(ctx, r.Data, MaxBytes)
	if name, _, _ := strings.Cut(r.Data, ":"); errors.Is(err, fs.ErrNotExist) && len(name) > 1 && !strings.ContainsAny(name, `./\`) {
		return nil, usage.Errorf("--data: no such file, and %w", usage.Unknown("data set", name, builtIn.Names()))
	}
	if err != nil {
		return nil, err
	}
	d, err := text.Await(ctx, func() (*Dataset, error) { return parse(ctx, f, r) })
	if err != nil {
		return nil, err
	}
	d.Name, d.Source = filepath.Base(f.Name), r.Data
	if r.Data != "-" {
		d.Source, err = filepath.Abs(r.Data)
	}
	return d, err
}

func (r Request) refuseTableOptions(because string) error {
	var flag string
	switch {
	case r.Label != "":
		flag = "--label"
	case len(r.IgnoreColumns) > 0:
		flag = "--ignore-columns"
	case r.SkipIncomplete:
		flag = "--skip-incomplete"
	case r.Decimal != "" && r.Decimal != "auto":
		flag = "--decimal"
	default:
		return nil
	}
	return usage.Errorf("%s is for CSV and TSV tables, and %s: leave it out", flag, because)
}

// oneAgainstRest relabels the rows as +1 for one class and -1 for all others.
func (d *Dataset) oneAgainstRest(class string) error {
	class = strings.TrimSpace(class)
	positive, ok := text.Number(class)
	if d.Classes != nil {
		matches := matching(d.Classes, class)
		if ok = len(matches) == 1; ok {
			positive = float64(matches[0])
		}
	}
	if !ok || !slices.Contains(d.Label, positive) {
		return usage.Errorf("--positive %s is not a class of %s, whose classes are %s", text.Quote(class), d.Name, d.listClasses())
	}
	if len(d.Classes) > 2 {
		d.Notes = append(d.Notes, fmt.Sprintf("%s: of the classes %s, all but %s count as -1", d.Name, d.listClasses(), text.Quote(d.Classes[int(positive)])))
	}
	for r, label := range d.Label {
		d.Label[r] = -1
		if label == positive {
			d.Label[r] = 1
		}
	}
	d.Classes = nil
	return nil
}

func (d *Dataset) listClasses() string {
	return list(slices.Compact(slices.Sorted(slices.Values(d.Label))), func(label float64) string {
		if d.Classes != nil {
			return text.Quote(d.Classes[int(label)])
		}
		return spec.Format(label)
	})
}

// list shows the first of many things in a message.
func list[T any](things []T, show func(T) string) string {
	var shown []string
	for _, thing := range things[:min(len(things), 20)] {
		shown = append(shown, show(thing))
	}
	if rest := len(things) - len(shown); rest > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), rest)
	}
	return strings.Join(shown, ", ")
}
