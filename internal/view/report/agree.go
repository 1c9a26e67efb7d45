package report

import (
	"path/filepath"
	"slices"

	"github.com/gossiplab/gossiplab/internal/settings/shell"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

// checkAgreement refuses files that were cut off or edited, as far as the summary can tell. A live
// page does without it, since it may read them between two writes.
func (f *folder) checkAgreement() error {
	disagrees := func(name, format string, args ...any) error {
		return usage.Errorf("%s does not agree with %s: %w; with the run's checkpoints, sim resume %s writes it again",
			filepath.Join(f.dir, name), record.SummaryFile, usage.Errorf(format, args...), shell.Quote(f.dir))
	}
	for _, run := range f.summary.Runs {
		curve := f.trace.curves[run.Method]
		switch {
		case curve == nil:
			return disagrees(record.TraceFile, "it has no row of %s", run.Method)
		case curve.First().Iteration != 0 || curve.Last().Iteration < run.Iterations:
			return disagrees(record.TraceFile, "it has iterations %d to %d of %s, not 0 to %d", curve.First().Iteration, curve.Last().Iteration, run.Method, run.Iterations)
		}
		lines := f.nodeLines[run.Method]
		neverStarted := lines == 0 && run.Status == record.Interrupted
		if f.nodeLines != nil && lines != f.summary.Problem.Nodes && !neverStarted {
			return disagrees(record.NodesFile, "it has %d of the %d nodes of %s", lines, f.summary.Problem.Nodes, run.Method)
		}
	}
	for label := range f.nodeLines {
		if !slices.Contains(f.summary.Methods, label) {
			return disagrees(record.NodesFile, "the run had no method %q", label)
		}
	}
	for _, m := range f.spans.Methods {
		if !slices.Contains(f.summary.Methods, m.Method) {
			return usage.Errorf("%s does not agree with %s: the run had no method %q; remove it to build the report without it",
				filepath.Join(f.dir, record.SpansFile), record.SummaryFile, m.Method)
		}
	}
	return nil
}
