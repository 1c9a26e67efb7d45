package experiment

import (
	"cmp"
	"context"
	"io"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/store/version"
)

// smallNetwork is the number of links up to which τ and λ cost next to nothing, and are
// worked out for the summary even if no method needs them.
const smallNetwork = 500

// describe completes the configuration, and starts the result.
func (s *setup) describe() *Result {
	result := &Result{
		Format: record.Format, Version: version.String(), Eps: s.config.Eps, Until: s.config.Until.Seconds(), Measure: s.measure, Resumable: s.resumable(),
		Problem: s.describeProblem(), Network: s.describeNetwork(), Runs: []Outcome{}, Notes: s.notes,
	}
	s.config.Algo = nil
	for _, m := range s.methods {
		s.config.Algo = append(s.config.Algo, m.options.String())
		if result.Methods = append(result.Methods, m.label); m.iters != unlimited || s.config.Until == 0 {
			result.Iters = max(result.Iters, m.iters)
		}
	}
	defaults := DefaultConfig()
	result.Command = "sim run " + shell.Join(settings.Of(&s.config).Flags(settings.Of(&defaults))...)
	return result
}

// begin returns the result before any method has run, and writes the files that are known
// by then, config.yaml first.
func (s *setup) begin() (*Result, error) {
	result := s.describe()
	if s.folder == nil {
		return result, nil
	}
	err := record.WriteFile(s.folder.Path(record.ConfigFile), func(w io.Writer) error {
		return settings.Of(&s.config).Write(w, record.ConfigComment)
	})
	if err == nil {
		err = record.WriteJSON(s.folder.Path(record.NetworkFile), s.sequence.Picture())
	}
	if err == nil {
		err = record.WriteJSON(s.folder.Path(record.SummaryFile), result)
	}
	return result, err
}

// update writes the summary after a method. After the last it writes the other files first,
// so that a whole summary means a whole folder.
func (s *setup) update(ctx context.Context, result *Result, solutions [][]float64, nodes []byte) error {
	last := len(solutions) == len(s.methods)
	if last && s.network.Links <= smallNetwork && s.network.Period <= 1 {
		if _, err := s.facts.Mixing(); err != nil && ctx.Err() == nil {
			return err
		}
	}
	result.Network = s.describeNetwork()
	if s.folder == nil {
		return nil
	}
	err := s.folder.Flush()
	if err == nil && last {
		err = cmp.Or(s.folder.Sync(), s.writeSolutions(solutions), s.writeSpans(), record.WriteBytes(s.folder.Path(record.NodesFile), nodes))
	}
	if err != nil {
		return err
	}
	return record.WriteJSON(s.folder.Path(record.SummaryFile), result)
}
