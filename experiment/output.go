package experiment

import (
	"cmp"
	"context"
	"io"
	"sync"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/store/journal"
	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/store/version"
)

// smallNetwork is the number of links up to which τ and λ cost next to nothing, and are
// worked out for the summary even if no method needs them.
const smallNetwork = 500

// resolved lists the run's settings, with the methods' options as they now stand.
func (s *setup) resolved() settings.List {
	c := s.config
	c.Algo = nil
	for _, m := range s.methods {
		c.Algo = append(c.Algo, m.spec())
	}
	return settings.Of(&c)
}

// describe starts the result.
func (s *setup) describe() *Result {
	result := &Result{
		Format: record.Format, Version: version.String(), Eps: s.config.Eps, Until: s.config.Until.Seconds(), Measure: s.measure,
		Resumable: s.resumable(),
		Problem:   s.problem.constants, Network: s.network.describe(), Events: s.network.describeEvents(), Runs: []Outcome{},
		Notes: note.Texts(s.notes), NoteFacts: s.notes,
	}
	for _, m := range s.methods {
		result.Methods = append(result.Methods, m.Label)
		if m.iters != unlimited || s.config.Until == 0 {
			result.Iters = max(result.Iters, m.iters)
		}
	}
	defaults := DefaultConfig()
	result.Command = "sim run " + shell.Join(s.resolved().Flags(settings.Of(&defaults))...)
	return result
}

// picture returns network.json.
func (s *setup) picture() record.Picture {
	p := s.network.sequence.Picture()
	for i := range p.Nodes {
		if s.network.model.Slowdown(i) > 1 {
			record.AddStraggler(&p.Stragglers, record.Straggler{Node: i, Name: s.problem.nodeName(i)})
		}
	}
	return p
}

// An output is the result and the files of a run in progress. Methods that run side by side share it.
type output struct {
	setup *setup
	onRow func(Row)
	turns *turns

	mu      sync.Mutex
	result  *Result
	endings []*ending // by method; nil until it has ended
	spans   map[string]record.MethodSpans
}

// An ending is what a method leaves behind.
type ending struct {
	outcome Outcome
	mean    []float64 // x̄ at its last row
	nodes   []byte    // its lines of nodes.csv
}

// writeStartFiles starts the result, and writes the files that are known before any method runs. It is called
// again when a search has chosen options. A folder can be resumed once it has config.yaml, so all else that a
// resume reads comes before that.
func (out *output) writeStartFiles() error {
	s := out.setup
	out.result = s.describe()
	if err := s.keepScripts(out.result); err != nil {
		return err
	}
	if s.folder == nil {
		return nil
	}
	origins := journal.Origins{Methods: map[string]journal.Origin{}, Notes: s.notes, Network: &out.result.Network}
	for _, m := range s.methods {
		origins.Methods[m.identity()] = journal.Origin{Given: m.Given.String(), Tuned: m.tuned, Notes: m.Notes}
	}
	if err := s.folder.WriteOrigins(origins); err != nil {
		return err
	}
	if err := out.writeTimeline(); err != nil {
		return err
	}
	err := record.WriteFile(s.folder.Path(record.ConfigFile), func(w io.Writer) error {
		return s.resolved().Write(w, record.ConfigComment)
	})
	if err != nil {
		return err
	}
	if err := record.WriteJSON(s.folder.Path(record.NetworkFile), s.picture()); err != nil {
		return err
	}
	return out.writeSummary()
}

// replace puts a method whose search has ended in place of the i-th, and writes its new options.
func (out *output) replace(i int, m *method) error {
	out.mu.Lock()
	defer out.mu.Unlock()
	out.setup.methods[i] = m
	return out.writeStartFiles()
}

func (out *output) startTrace() error {
	out.turns = newTurns(len(out.endings), out.writeRow)
	if out.setup.folder == nil {
		return nil
	}
	return out.setup.folder.StartTrace()
}

func (out *output) writeRow(row Row) error {
	if out.onRow != nil {
		out.onRow(row)
	}
	if out.setup.folder == nil {
		return nil
	}
	return out.setup.folder.Append(row)
}

// end records that method i has ended. It leaves the last method's summary to finish, so that a
// whole summary means a whole folder.
func (out *output) end(i int, e *ending) error {
	if err := out.turns.finish(i); err != nil {
		return err
	}
	out.mu.Lock()
	defer out.mu.Unlock()
	out.endings[i] = e
	out.result.Runs = []Outcome{}
	for _, e := range out.endings {
		if e == nil { // the rows of later methods are not yet in the trace
			break
		}
		out.result.Runs = append(out.result.Runs, e.outcome)
	}
	if out.setup.folder == nil || len(out.result.Runs) == len(out.endings) {
		return nil
	}
	if err := out.setup.folder.Flush(); err != nil {
		return err
	}
	return out.writeSummary()
}

// finish completes the result and the folder, once every method has ended.
func (out *output) finish(ctx context.Context) error {
	s := out.setup
	if s.network.graphs.Links <= smallNetwork && s.network.graphs.Period <= 1 {
		if _, err := s.facts.Mixing(); err != nil && ctx.Err() == nil {
			return err
		}
	}
	out.result.Network = s.network.describe()
	if s.folder == nil {
		return nil
	}
	nodes := []byte(record.NodesHeader)
	for _, e := range out.endings {
		nodes = append(nodes, e.nodes...)
	}
	// Each file is written even if another cannot be.
	err := cmp.Or(s.folder.Sync(), out.writeSolutions(), out.writeSpans(), record.WriteBytes(s.folder.Path(record.NodesFile), nodes))
	if err != nil {
		return err
	}
	return out.writeSummary()
}

func (out *output) writeSummary() error {
	out.result.Network = out.setup.network.describe()
	return record.WriteJSON(out.setup.folder.Path(record.SummaryFile), out.result)
}
