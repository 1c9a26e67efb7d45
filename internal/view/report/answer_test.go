package report

import (
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/note"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

func (f *fixture) answer(gap float64, c *Cost) string {
	f.save()
	v := f.view(Options{})
	levels := v.levels()
	return string(v.answer(levels[slices.IndexFunc(levels, func(l level) bool { return l.value == gap })], c))
}

func TestTheAnswerRanksAtEachLevelByEachCost(t *testing.T) {
	f := newFixture(t, "fast", "lean", "short", "stuck", "wild")
	f.summary.Eps = 2.5e-6
	f.end(record.Converged, rowsOf("fast", 60, 20, falling(10)))
	f.end(record.Converged, rowsOf("lean", 120, 1, falling(20)))
	f.end(record.Budget, rowsOf("short", 30, 1, falling(12)))
	f.end(record.Budget, rowsOf("stuck", 30, 1, func(k float64) float64 { return max(falling(1)(k), 0.05) }))
	f.end(record.Diverged, rowsOf("wild", 5, 1, falling(-0.01)))
	says(t, f.answer(0.01, Rounds), "short is cheapest to a gap of 0.01 : 24 rounds. short 24 lean 40 fast 400 Stalled above it: stuck. Diverged: wild.", "!could still")
	says(t, f.answer(1e-4, Gradients), "fast is cheapest to a gap of 1e-4 : 40 gradients per node.", "Ended above it: short.", "Having spent less than that, short could still be cheaper.")
	says(t, f.answer(1e-4, Bytes), "lean is cheapest", "102 kB")
	says(t, f.build(), "fast is cheapest to a gap of 2.5e-6 : 56 gradients per node.")
}

func TestTheAnswerKeepsTheHeadlinesCaveats(t *testing.T) {
	f := newFixture(t, "apart", "dips", "steady")
	f.end(record.Budget, rowsOf("apart", 20, 1, falling(4))).NodeGap = record.Known(0.002)
	dips := f.end(record.Budget, rowsOf("dips", 20, 1, func(k float64) float64 { return map[bool]float64{true: 1e-5, false: 0.5}[k == 20] }))
	dips.Notes, dips.NoteFacts = []string{"dip"}, []note.Note{{Kind: note.Dip}}
	f.end(record.Budget, rowsOf("steady", 60, 1, falling(10)))
	says(t, f.answer(0.01, Rounds), "apart is cheapest")
	says(t, f.answer(1e-4, Rounds), "steady alone reached", "There only by the nodes' average: apart. There only on a dip: dips.")

	f.summary.Runs[1].NoteFacts[0].Kind = note.WorstStretch
	says(t, f.answer(0.01, Rounds), "cannot be ranked fairly", "!cheapest")
}

func TestOnlyAStragglerIsBlamed(t *testing.T) {
	const ms = 1e6
	f := newFixture(t, "a")
	f.append(lines(timed(rowsOf("a", 4, 1, falling(1)), 0.01)))
	f.must(record.WriteJSON(f.path(record.SpansFile), record.Spans{Format: record.Format, Methods: []record.MethodSpans{{Method: "a", Tracks: []record.Track{
		{Node: 0, Name: "0", Spans: []record.Span{{Activity: record.Waiting, End: 9 * ms, For: 1}, {Activity: record.Waiting, Start: 9 * ms, End: 10 * ms, For: 3}}},
	}}}}))
	for want, slow := range map[string]record.Stragglers{
		"10.0% of the waiting here was for node Kyiv, a straggler": {Count: 1, First: []record.Straggler{{Node: 3, Name: "Kyiv"}}},
		"none of these nodes waited for a straggler directly":      {Count: 1, First: []record.Straggler{{Node: 2, Name: "Rome"}}},
		"The stragglers are nodes Rome and 1,999 more.":            {Count: 2000, First: []record.Straggler{{Node: 2, Name: "Rome"}}},
	} {
		f.must(record.WriteJSON(f.path(record.NetworkFile), record.Picture{Format: record.Format, Stragglers: slow}))
		says(t, f.build(), want, "!for node 1")
	}
}
