package experiment

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/store/version"
)

// smallNetwork is the number of links up to which τ and λ cost next to nothing, and are
// worked out for the summary even if no method needs them.
const smallNetwork = 500

// run runs the methods in turn and keeps the folder's files up to date.
func (s *study) run(ctx context.Context, onRow func(Row)) (*Result, error) {
	result, err := s.begin()
	if err != nil {
		return nil, err
	}
	for _, m := range s.methods {
		if !m.tuned {
			continue
		}
		if err := s.tune(ctx, m); err != nil && ctx.Err() == nil {
			return nil, err
		} else if err != nil {
			m.options.Resolve("step", "tuned")
			m.tuned, m.traits.Step = false, 0
		} else if result, err = s.begin(); err != nil {
			return nil, err
		}
	}
	if s.folder != nil {
		if err := s.folder.StartTrace(); err != nil {
			return nil, err
		}
	}
	var solutions [][]float64
	for i, m := range s.methods {
		c := &course{study: s, method: m, index: i, onRow: onRow}
		if err := c.run(ctx); err != nil {
			return nil, fmt.Errorf("%s: %w", m.label, err)
		}
		result.Runs, solutions = append(result.Runs, c.outcome), append(solutions, c.mean)
		if err := s.update(ctx, result, solutions); err != nil {
			return nil, err
		}
	}
	for _, o := range result.Runs {
		if o.Status == record.Interrupted {
			return result, ctx.Err()
		}
	}
	return result, nil
}

// describe completes the configuration, and starts the result.
func (s *study) describe() *Result {
	result := &Result{
		Format: record.Format, Version: version.String(), Eps: s.config.Eps, Resumable: s.resumable(),
		Problem: s.describeProblem(), Network: s.describeNetwork(), Runs: []Outcome{}, Notes: s.notes,
	}
	s.config.Algo = nil
	for _, m := range s.methods {
		s.config.Algo = append(s.config.Algo, m.options.String())
		result.Methods, result.Iters = append(result.Methods, m.label), max(result.Iters, m.iters)
	}
	defaults := DefaultConfig()
	result.Command = "sim run " + shell.Join(settings.Of(&s.config).Flags(settings.Of(&defaults))...)
	return result
}

// begin returns the result before any method has run, and writes the files that are known
// by then, config.yaml first.
func (s *study) begin() (*Result, error) {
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
func (s *study) update(ctx context.Context, result *Result, solutions [][]float64) error {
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
		err = cmp.Or(s.folder.Sync(), s.writeSolutions(solutions))
	}
	if err != nil {
		return err
	}
	return record.WriteJSON(s.folder.Path(record.SummaryFile), result)
}

func (s *study) writeSolutions(solutions [][]float64) error {
	return record.WriteFile(s.folder.Path(record.SolutionFile), func(w io.Writer) error {
		_, err := io.WriteString(w, "method,feature,value\n")
		for i, x := range solutions {
			label := record.Cell(s.methods[i].label)
			for j := 0; j < len(x) && err == nil; j++ {
				feature := strconv.Itoa(j + 1)
				if s.data.Names != nil {
					feature = record.Cell(s.data.Names[j])
				}
				_, err = fmt.Fprintf(w, "%s,%s,%s\n", label, feature, spec.Format(x[j]))
			}
		}
		return err
	})
}
