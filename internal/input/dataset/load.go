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
	Site                  string // the column that says which site a row is from
	Test                  string // a file, a folder or a share
	Seed                  uint64 // of a share, and of generated data that names none
	Nodes                 int    // synthetic data that names no row count has at least so many
	ManyClasses           bool   // the objective takes more than two classes
	inFolder              bool
	model                 columns // those of the first file that has headings
	forTest               bool    // these are test rows: never built in, and they need no Site column
	// Progress, if set, hears of a download's bytes. The total is -1 where it is unknown.
	Progress func(done, total int64)
	// Fits, if set, may refuse so many rows and non-zero values before they are generated.
	Fits func(rows, values int) error
}

type loader func(context.Context, *spec.Spec, Request) (*Dataset, error)

var builtIn = spec.NewTable[loader]("data", "--data", "data set").
	Add(syntheticKind, synthesize).
	Add(spec.Kind{Name: "a9a", Doc: "UCI Adult from the LIBSVM collection: 32,561 rows, 123 features, two classes; downloaded once"}, a9a.load).
	Add(spec.Kind{Name: "cadata", Doc: "California housing from the LIBSVM collection: 20,640 rows, 8 unscaled features; downloaded once"}, cadata.load)

// Declare makes a name of --data stand for a problem that has no rows.
func Declare(kind spec.Kind) { builtIn.Add(kind, declared) }

// Register is Declare for a user's problem, which takes the place of a built-in name.
func Register(kind spec.Kind) { builtIn.Register(kind, declared) }

func declared(_ context.Context, s *spec.Spec, r Request) (*Dataset, error) {
	if r.Test != "" || r.Positive != "" {
		return nil, usage.Errorf("--data %s has no rows, so --test and --positive have no meaning: leave them out", s.Name)
	}
	return &Dataset{Recipe: s, Nodes: r.Nodes, Seed: r.Seed, Start: []int{0}}, nil
}

// IsGenerated reports whether a value of --data names what is made rather than read.
func IsGenerated(data string) bool {
	name, _, _ := strings.Cut(data, ":")
	name = strings.ToLower(strings.TrimSpace(name))
	return IsBuiltIn(data) && name != "a9a" && name != "cadata"
}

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
	if IsBuiltIn(r.Data) {
		load = loadBuiltIn
	} else if IsFolder(r.Data) {
		load = loadFolder
	}
	d, err := load(ctx, r)
	if err == nil && r.Test != "" && !IsShare(r.Test) {
		err = d.loadTest(ctx, r)
	}
	if err == nil && r.Positive != "" {
		err = d.oneAgainstRest(r.Positive)
	}
	if err == nil && len(d.Classes) == 2 {
		d.Notes = append(d.Notes, fmt.Sprintf("%s: %s counts as +1 and %s as -1; --positive chooses otherwise", r.Data, text.Quote(d.Classes[1]), text.Quote(d.Classes[0])))
	}
	if err == nil && IsShare(r.Test) {
		err = d.holdOut(r)
	}
	if err != nil {
		return nil, err
	}
	return d, nil
}

// IsBuiltIn reports whether a value of --data is a name of ours. It lets a file win over a
// download, but not over the default data, which must be the same in every folder.
func IsBuiltIn(data string) bool {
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
	if name, _, _ := strings.Cut(r.Data, ":"); errors.Is(err, fs.ErrNotExist) && !r.forTest && len(name) > 1 && !strings.ContainsAny(name, `./\`) {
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
	case r.Site != "":
		flag = "--partition column"
	case r.SkipIncomplete:
		flag = "--skip-incomplete"
	case r.Decimal != "" && r.Decimal != "auto":
		flag = "--decimal"
	default:
		return nil
	}
	return usage.Errorf("%s is for CSV and TSV tables, and %s: leave it out", flag, because)
}
