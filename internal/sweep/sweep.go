// Package sweep runs a grid of settings over several seeds into a folder, which any number of
// processes may fill at once. A cell is one choice of each varied setting, and a run is one
// cell with one seed: exactly what "sim run" does with those settings.
package sweep

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// The limits on a sweep's size.
const (
	MaxCells = 10_000
	MaxRuns  = 100_000
)

// A Sweep is sweep.json: all that fixes the results.
type Sweep struct {
	Format   int                 `json:"format"`
	Settings map[string][]string `json:"settings"` // those that every cell shares
	Axes     []Axis              `json:"vary"`
	Seeds    int                 `json:"seeds"` // 0 where not given: 1, or what the folder has
	Files    []File              `json:"files,omitempty"`
	// Changed are the defaults, as "diging.step", that differ from those of its runs of format 1.
	// The runs that took them count as missing, or a median would blend two rules.
	Changed []string `json:"changed_since_format_1,omitempty"`
}

// New makes the sweep of base over the axes. A Worker checks it.
func New(base experiment.Config, axes []Axis, seeds int) (*Sweep, error) {
	s := &Sweep{Format: record.Format, Settings: map[string][]string{}, Axes: slices.Clone(axes), Seeds: seeds}
	list := settings.Of(&base)
	for i, a := range s.Axes {
		if setting, err := list.Find(NormalKey(a.Key)); err == nil {
			s.Axes[i].Key = setting.Key
		}
	}
	for _, e := range list.Entries() {
		if s.axis(e.Key) < 0 {
			s.Settings[e.Key] = e.Values
		}
	}
	if err := s.findFiles(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Sweep) axis(key string) int {
	return slices.IndexFunc(s.Axes, func(a Axis) bool { return a.Key == key })
}

// checkShape needs no method to be registered, so any build can report on any sweep.
func (s *Sweep) checkShape() error {
	cells := 1.0
	for i, a := range s.Axes {
		if err := a.checkValues(); err != nil {
			return err
		} else if s.axis(a.Key) != i {
			return usage.Errorf("--vary %s is given twice: put all its values in one list", a.Key)
		}
		cells *= float64(len(a.Values))
	}
	if cells > MaxCells || s.Seeds < 0 || cells*float64(s.Seeds) > MaxRuns {
		return usage.Errorf("%.0f cells with %d seeds pass the limit of %d cells and %d runs: divide the study into several sweeps", cells, max(s.Seeds, 1), MaxCells, MaxRuns)
	}
	return nil
}

func (s *Sweep) validate() error {
	for _, key := range slices.Sorted(maps.Keys(s.Settings)) {
		if !slices.Contains(configSettings.Keys(), key) {
			return usage.Errorf("the sweep has the setting %q, which this build lacks: use the build that began it", key)
		}
	}
	methods, err := s.allMethods()
	if err != nil {
		return err
	}
	for _, a := range s.Axes {
		if err := checkKey(a.Key, methods); err != nil {
			return err
		}
	}
	if err := s.checkShape(); err != nil {
		return err
	}
	for cell := range s.Cells() {
		c, _, err := s.Config(Run{cell, max(s.Seeds-1, 0)})
		if err = cmp.Or(err, settings.Of(&c).Check()); err != nil {
			return s.inCell(cell, err)
		}
	}
	return nil
}

func checkKey(key string, methods []*spec.Spec) error {
	if strings.Contains(key, ".") {
		return checkOptionKey(key, methods)
	}
	setting, err := configSettings.Find(key)
	switch {
	case key == "seed" || key == "seeds":
		return usage.Errorf("--vary %s: give the first seed with --seed, and their number with --seeds", key)
	case err != nil:
		for _, method := range methods {
			if method.Takes(key) {
				return usage.Errorf("--vary: %q is not a setting but a method's option: write %s.%[1]s", key, method.Name)
			}
		}
		return usage.Errorf("--vary: %w", err)
	case setting.Is(settings.Local):
		return usage.Errorf("--vary %s: that setting changes no result, so it cannot be varied", key)
	}
	return nil
}

func (s *Sweep) inCell(cell int, err error) error {
	if len(s.Axes) == 0 {
		return err
	}
	return fmt.Errorf("in the cell %s: %w", s.CellName(cell), err)
}

// Cells is the number of cells. They are numbered with the last axis changing fastest.
func (s *Sweep) Cells() int {
	cells := 1
	for _, a := range s.Axes {
		cells *= len(a.Values)
	}
	return cells
}

// Place returns, for each axis, which of its values the cell has.
func (s *Sweep) Place(cell int) []int {
	place := make([]int, len(s.Axes))
	for i, a := range slices.Backward(s.Axes) {
		place[i], cell = cell%len(a.Values), cell/len(a.Values)
	}
	return place
}

// CellName returns text such as "drop=0.1 graph=ring".
func (s *Sweep) CellName(cell int) string {
	var words []string
	for i, k := range s.Place(cell) {
		words = append(words, s.Axes[i].Key+"="+s.Axes[i].Values[k])
	}
	return strings.Join(words, " ")
}

// A Run is a cell with one of the seeds, which are counted from 0.
type Run struct{ Cell, Repeat int }

// Seed returns the run's --seed.
func (s *Sweep) Seed(r Run) uint64 {
	first, _ := strconv.ParseUint(strings.Join(s.Settings["seed"], ""), 10, 64)
	return first + uint64(r.Repeat)
}

// RunName returns text such as "drop=0.1 seed=3".
func (s *Sweep) RunName(r Run) string {
	return strings.TrimSpace(fmt.Sprintf("%s seed=%d", s.CellName(r.Cell), s.Seed(r)))
}

// Config returns the run's settings and the labels of its methods.
func (s *Sweep) Config(r Run) (c experiment.Config, labels []string, err error) {
	c = experiment.DefaultConfig()
	list, place := settings.Of(&c), s.Place(r.Cell)
	for _, setting := range list {
		values := s.Settings[setting.Key]
		if i := s.axis(setting.Key); i >= 0 {
			values = []string{s.Axes[i].Values[place[i]]}
			if values[0] == Off && setting.Is(settings.Optional) {
				continue
			}
		}
		if len(values) == 0 {
			continue
		} else if f := s.file(setting.Key, values[0]); f != nil {
			values = []string{f.Path}
		}
		if err := setting.Set(values...); err != nil {
			return c, nil, err
		}
	}
	c.Seed = s.Seed(r)
	labels, err = s.setOptions(&c, place)
	return c, labels, err
}
