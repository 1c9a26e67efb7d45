package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/wire/agreed"
)

// A setup is a Config made ready to run: everything read, checked and resolved.
type setup struct {
	runner *Runner
	config Config // resolved
	posed
	linked
	facts   agreed.Facts
	measure record.Measure
	methods []*method
	notes   []string
	onNote  func(string)
	calling *sync.Mutex     // held during a call of onNote, which methods side by side may make
	folder  *journal.Folder // nil when no files are written
}

func (s *setup) note(format string, args ...any) {
	s.notes = append(s.notes, fmt.Sprintf(format, args...))
	s.tell(s.notes[len(s.notes)-1])
}

func (s *setup) tell(note string) {
	if s.onNote != nil {
		s.calling.Lock()
		defer s.calling.Unlock()
		s.onNote(note)
	}
}

// prepare makes a setup. Notes are held back until nothing more can be refused, so that a
// refusal is the only line that the user sees.
func (r *Runner) prepare(ctx context.Context, c Config, onNote func(string)) (*setup, error) {
	s, err := r.load(ctx, c)
	if err != nil {
		return nil, err
	}
	for _, m := range s.methods {
		if err := s.settle(m); err != nil {
			return nil, err
		}
	}
	if err := s.settleBudget(); err != nil {
		return nil, err
	}
	s.onNote = onNote
	for _, note := range s.notes {
		s.tell(note)
	}
	var runs []Outcome
	for _, m := range s.methods {
		runs = append(runs, Outcome{Method: m.label, Notes: m.notes})
	}
	for _, note := range record.GatherNotes(runs) {
		s.tell(note)
	}
	return s, nil
}

// load makes the problem and the network, doing the cheap checks first.
func (r *Runner) load(ctx context.Context, c Config) (s *setup, err error) {
	defaults := DefaultConfig()
	c.Data, c.Objective = cmp.Or(c.Data, defaults.Data), cmp.Or(c.Objective, defaults.Objective)
	c.Scale, c.Partition = cmp.Or(c.Scale, defaults.Scale), cmp.Or(c.Partition, defaults.Partition)
	if len(c.Algo) == 0 {
		c.Algo = defaults.Algo
	}
	if err := settings.Of(&c).Check(); err != nil {
		return nil, err
	}
	if keys := piped(&c); len(keys) > 1 {
		return nil, usage.Errorf("--%s and --%s cannot both come from standard input", keys[0], keys[1])
	}
	s = &setup{runner: r, config: c, calling: new(sync.Mutex)}
	if s.methods, err = parseMethods(c.Algo); err != nil {
		return nil, err
	}
	if err := cmp.Or(s.parseMeasure(), s.checkProblem()); err != nil {
		return nil, err
	}
	if err := s.countSites(ctx); err != nil {
		return nil, err
	}
	if err := s.loadNetwork(ctx); err != nil {
		return nil, err
	}
	if err := s.loadProblem(ctx); err != nil {
		return nil, err
	}
	s.agreeOnProblem()
	s.agreeOnNetwork(ctx)
	return s, nil
}

// piped lists the settings that name standard input.
func piped(c *Config) (keys []string) {
	for _, s := range settings.Of(c) {
		if s.Path && slices.Contains(s.Values(), "-") {
			keys = append(keys, s.Key)
		}
	}
	return keys
}
