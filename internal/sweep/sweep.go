// Package sweep runs a grid of settings over several seeds into a folder, which any number of
// processes may fill at once. A cell is one choice of each varied setting, and a run is one
// cell with one seed: exactly what "sim run" does with those settings. A search for a breaking
// point adds one more setting, whose next value it chooses from the runs so far.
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
	"github.com/gossiplab/gossiplab/internal/wire"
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
	Breaking *Range              `json:"breaking_point,omitempty"`
	Files    []File              `json:"files,omitempty"`
	// Changed are the defaults, as "diging.step", that differ from those of its runs of format 1.
	// The runs that took them count as missing, or a median would blend two rules.
	Changed []string `json:"changed_since_format_1,omitempty"`
}

// New makes the sweep of base over the axes, and over the range unless that is nil. A Worker checks it.
func New(base experiment.Config, axes []Axis, breaking *Range, seeds int) (*Sweep, error) {
	s := &Sweep{Format: record.Format, Settings: map[string][]string{}, Axes: slices.Clone(axes), Breaking: breaking, Seeds: seeds}
	list := settings.Of(&base)
	for i, a := range s.Axes {
		if setting, err := list.Find(NormalKey(a.Key)); err == nil {
			s.Axes[i].Key = setting.Key
		}
	}
	if breaking != nil {
		base.Hold = true
		if setting, err := list.Find(NormalKey(breaking.Key)); err == nil {
			breaking.Key = setting.Key
		}
	}
	for _, e := range list.Entries() {
		if s.axis(e.Key) < 0 && (breaking == nil || e.Key != breaking.Key) {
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
	if s.Breaking == nil {
		return nil
	}
	if searches := s.Tasks(); searches*mostTries > MaxRuns {
		return usage.Errorf("%d searches of up to %d runs pass the limit of %d runs: divide the study into several sweeps", searches, mostTries, MaxRuns)
	}
	return s.Breaking.listValues()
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
		if err := checkKey("--vary", a.Key, methods); err != nil {
			return err
		}
	}
	if s.Breaking != nil {
		if err := s.checkRange(methods); err != nil {
			return err
		}
	}
	if err := s.checkShape(); err != nil {
		return err
	}
	for cell := range s.Cells() {
		for _, r := range s.firstRuns(Run{Cell: cell, Repeat: max(s.Seeds-1, 0)}) {
			c, _, err := s.Config(r)
			if err == nil && c.Compute == "" { // methods that are compared must be timed alike, even in separate runs
				_, err = wire.DefaultCompute(methods)
			}
			if err = cmp.Or(err, settings.Of(&c).Check()); err != nil {
				return s.inCell(r, err)
			}
		}
	}
	return nil
}

// firstRuns returns the runs of a cell and seed that are known before any has been done.
func (s *Sweep) firstRuns(r Run) (runs []Run) {
	if s.Breaking == nil {
		return []Run{r}
	}
	for _, r.Rung = range s.Breaking.firstRungs() {
		for r.Method = range s.tasksInCell() {
			runs = append(runs, r)
		}
	}
	return runs
}

func checkKey(flag, key string, methods []*spec.Spec) error {
	if strings.Contains(key, ".") {
		return checkOptionKey(flag, key, methods)
	}
	setting, err := configSettings.Find(key)
	switch {
	case key == "seed" || key == "seeds":
		return usage.Errorf("%s %s: give the first seed with --seed, and their number with --seeds", flag, key)
	case err != nil:
		for _, method := range methods {
			if method.Takes(key) {
				return usage.Errorf("%s: %q is not a setting but a method's option: write %s.%[2]s", flag, key, spec.Short(method.Name))
			}
		}
		return usage.Errorf("%s: %w", flag, err)
	case setting.Is(settings.Local):
		return usage.Errorf("%s %s: that setting changes no result, so it cannot be varied", flag, key)
	}
	return nil
}

func (s *Sweep) inCell(r Run, err error) error {
	if s.CellName(r) == "" {
		return err
	}
	return fmt.Errorf("in the cell %s: %w", s.CellName(r), err)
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

// CellName returns the run's varied settings, such as "drop=0.1 graph=ring".
func (s *Sweep) CellName(r Run) string {
	s = s.at(r)
	var words []string
	for i, k := range s.Place(r.Cell) {
		words = append(words, s.Axes[i].Key+"="+s.Axes[i].Values[k])
	}
	return strings.Join(words, " ")
}

// A Run is a cell with one of the seeds, which are counted from 0. In a search for a breaking point
// it has only one of the methods, and Rung is the place of its value among those of the range.
type Run struct{ Cell, Repeat, Method, Rung int }

// at returns the sweep as one run has it. The value that a search tries is there a last axis, with
// that value alone, so the cells keep their numbers.
func (s *Sweep) at(r Run) *Sweep {
	if s.Breaking == nil {
		return s
	}
	plain := *s
	plain.Axes = append(slices.Clip(s.Axes), Axis{Key: s.Breaking.Key, Values: []string{s.Breaking.Value(r.Rung)}})
	plain.Breaking = nil
	return &plain
}

// Tasks is the number of pieces that shards and cores share out. A task is a run, or else a search,
// which goes by its first run.
func (s *Sweep) Tasks() int { return s.Cells() * s.Seeds * s.tasksInCell() }

// tasksInCell is their number for one cell and seed. Each method has its own search.
func (s *Sweep) tasksInCell() int {
	if s.Breaking == nil {
		return 1
	}
	return max(len(s.Settings["algo"]), 1)
}

// task returns the i-th task, in order of cell, seed and method.
func (s *Sweep) task(i int) Run {
	methods := s.tasksInCell()
	return Run{Cell: i / methods / s.Seeds, Repeat: i / methods % s.Seeds, Method: i % methods}
}

// TaskNoun is what users call a task.
func (s *Sweep) TaskNoun() string {
	if s.Breaking == nil {
		return "run"
	}
	return "breaking point"
}

// Seed returns the run's --seed.
func (s *Sweep) Seed(r Run) uint64 {
	first, _ := strconv.ParseUint(strings.Join(s.Settings["seed"], ""), 10, 64)
	return first + uint64(r.Repeat)
}

// RunName returns text such as "drop=0.1 seed=3".
func (s *Sweep) RunName(r Run) string {
	name := fmt.Sprintf("%s seed=%d", s.CellName(r), s.Seed(r))
	if s.tasksInCell() > 1 {
		name = "algo=" + s.Settings["algo"][r.Method] + " " + name
	}
	return strings.TrimSpace(name)
}

// Config returns the run's settings and the labels of its methods.
func (s *Sweep) Config(r Run) (experiment.Config, []string, error) {
	c, labels, err := s.at(r).configOfAllMethods(r)
	if s.Breaking != nil && err == nil {
		c.Algo, labels = c.Algo[r.Method:][:1], labels[r.Method:][:1]
	}
	return c, labels, err
}

func (s *Sweep) configOfAllMethods(r Run) (c experiment.Config, labels []string, err error) {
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
		}
		if err := setting.Set(s.located(setting.Key, values)...); err != nil {
			return c, nil, err
		}
	}
	c.Seed = s.Seed(r)
	labels, err = s.setOptions(&c, place)
	return c, labels, err
}
