package sweepreport

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// reach is the rung of the last value that held in a search, or −1 if none did.
func reach(search sweep.Search) int {
	if search.Holds() == nil {
		return -1
	}
	return search.Holds().Rung
}

// addSearches gives each group its finished searches, from the least reach to the greatest. Its tally
// then counts searches, by the verdict of their first failure; one that had none counts as reached.
func (s *study) addSearches() {
	for _, g := range s.groups {
		g.tally = tally{Failed: g.Failed}
	}
	for _, search := range s.Searches {
		g := s.inCell[search.Cell][search.Method]
		g.searches = append(g.searches, search)
		g.count(search.Verdict(), 1)
	}
	for _, g := range s.groups {
		slices.SortStableFunc(g.searches, func(a, b sweep.Search) int { return reach(a) - reach(b) })
	}
}

// middle returns the group's median search, and those at the ends of the median's interval. Of two in the
// middle it takes the one that failed first, so that more than half of the seeds hold up to its value.
func (g *group) middle() (low, mid, high sweep.Search, confidence float64) {
	ranks := make([]float64, len(g.searches))
	for i := range ranks {
		ranks[i] = float64(i)
	}
	e := median(ranks)
	return g.searches[int(e.Low)], g.searches[int(e.Mid)], g.searches[int(e.High)], e.Confidence
}

// size returns the value of the searched setting in a run.
func (s *study) size(r *result) float64 {
	sizes, _, _ := sweep.Sizes(s.Breaking.Value(r.Rung))
	return sizes[0]
}

// amount writes the value of the searched setting in a run, such as "86%", or "none" for no run.
func (s *study) amount(r *result) string {
	if r == nil {
		return "none"
	}
	_, kind, _ := sweep.Sizes(s.Breaking.Low, s.Breaking.High)
	u := unitOf(s.Breaking.Key, kind, s.size(r))
	return u.number(s.size(r)) + u.suffix
}

// named writes an amount with its setting, such as "86% loss" or "staleness 4".
func (s *study) named(amount string) string {
	if words := keyWords(s.Breaking.Key); words != "loss" {
		return words + " " + amount
	}
	return amount + " loss"
}

// failureWords say how a method fails, for each verdict but reached.
var failureWords = map[record.Verdict]string{
	record.VerdictDiverged: "diverges",
	record.VerdictStalled:  "stalls",
	record.VerdictFalling:  "runs out of budget while still falling",
	record.VerdictExact:    "ends at a precision floor above ε",
	sweep.Unfinished:       "runs out of budget before the events are over",
	"":                     "misses ε with too few rows to say why",
}

// failure says how the group's searches ended, the commonest way first, with counts if they differ.
func (g *group) failure() string {
	verdicts := slices.Sorted(maps.Keys(failureWords))
	slices.SortStableFunc(verdicts, func(a, b record.Verdict) int { return g.verdicts[b] - g.verdicts[a] })
	var ways []string
	for _, verdict := range verdicts {
		if count := g.verdicts[verdict]; count == g.Seeds {
			return failureWords[verdict]
		} else if count > 0 {
			ways = append(ways, fmt.Sprintf("%s (%s)", failureWords[verdict], report.Counted(count, "seed")))
		}
	}
	return strings.Join(ways, " or ")
}

// answer says how much one method can take in one cell. It follows the method's name.
func (s *study) answer(g *group) string {
	if len(g.searches) == 0 {
		return "has no finished search"
	}
	least, most := g.searches[0], g.searches[len(g.searches)-1]
	var seeds string
	if reach(least) != reach(most) {
		seeds = fmt.Sprintf(" (%s to %s over %d seeds)", s.amount(least.Holds()), s.amount(most.Holds()), g.Seeds)
	} else if g.Seeds > 1 {
		seeds = fmt.Sprintf(" (with each of %d seeds)", g.Seeds)
	}
	direction := "up"
	if ends, _, _ := sweep.Sizes(s.Breaking.Low, s.Breaking.High); ends[0] > ends[1] {
		direction = "down"
	}
	_, mid, _, _ := g.middle()
	switch holds := s.named(s.amount(mid.Holds())) + seeds; {
	case mid.Holds() == nil:
		return fmt.Sprintf("does not hold at %s%s, where the range starts: it %s", s.named(s.amount(mid.Fails)), seeds, g.failure())
	case mid.Fails == nil:
		return fmt.Sprintf("holds %s to %s, where the range ends", direction, holds)
	case reach(mid) == 0:
		return fmt.Sprintf("holds at %s but not at %s: it %s", holds, s.amount(mid.Fails), g.failure())
	default:
		return fmt.Sprintf("holds %s to %s, and then %s", direction, holds, g.failure())
	}
}

// subject begins a sentence about a group, as in "With latency 1ms, extra".
func (s *study) subject(g *group) string {
	var axes []int
	for i, a := range s.axes {
		if len(a.Values) > 1 {
			axes = append(axes, i)
		}
	}
	if axes == nil {
		return g.label
	}
	return "With " + s.describe(g, "", axes) + ", " + g.label
}

func (s *study) answers() (sentences []string) {
	for _, g := range s.groups {
		sentences = append(sentences, s.subject(g)+" "+s.answer(g)+".")
	}
	return bounded(sentences, "answers are in the table")
}

// searchWarnings name the breaking points that are not what they seem.
func (s *study) searchWarnings() (warnings []string) {
	for _, g := range s.groups {
		again := slices.DeleteFunc(slices.Clone(g.searches), func(search sweep.Search) bool { return search.Again == nil })
		if len(again) == 0 {
			continue
		}
		seeds := fmt.Sprint("seed ", s.Seed(again[0].Run))
		if len(again) > 1 {
			seeds += ", and likewise " + report.Counted(len(again)-1, "other")
		}
		warnings = append(warnings, fmt.Sprintf("%s fails at %s but holds later, at %s (%s). The first failure is given.",
			s.subject(g), s.named(s.amount(again[0].Fails)), s.amount(again[0].Again), seeds))
	}
	for _, g := range s.groups {
		if i := slices.IndexFunc(g.searches, mayOnlyBeSlow); i >= 0 {
			warnings = append(warnings, fmt.Sprintf("%s may only be slow at %s, and not stalled, since it needed over a quarter of the budget at %s (seed %d). A larger --iters or --until would tell.",
				s.subject(g), s.named(s.amount(g.searches[i].Fails)), s.amount(g.searches[i].Holds()), s.Seed(g.searches[i].Run)))
		}
	}
	if slices.ContainsFunc(s.groups, func(g *group) bool { return g.verdicts[record.VerdictFalling] > 0 }) {
		warnings = append(warnings, "A method that is still falling has met a limit of the budget, and not its own. A larger --iters or --until may move that limit.")
	}
	return bounded(slices.Concat(warnings, s.nodesApart(), s.caveats(), s.differingDefaults()), "warnings")
}

// mayOnlyBeSlow reports whether a search ended in a stall where the method already needed much of its budget.
// An error that falls slowly and in waves can look stalled at the end of a run.
func mayOnlyBeSlow(search sweep.Search) bool {
	if search.Verdict() != record.VerdictStalled || search.Holds() == nil || search.Fails.Outcomes[0].Summary.Delivered == 0 {
		return false
	}
	held := search.Holds().Outcomes[0]
	return 4*held.Reached.Iteration > held.Last.Iteration
}

// searchTable has the median search of each group.
func (s *study) searchTable() Table {
	t, words := s.emptyTable(), keyWords(s.Breaking.Key)
	t.Measures = []string{"Last " + words + " that holds", "First that fails"}
	for _, g := range s.groups {
		row := s.emptyRow(g)
		row.Runs = g.endings("held throughout")
		row.Figures = []Figure{{Median: "–"}, {Median: "–"}}
		if len(g.searches) > 0 {
			low, mid, high, _ := g.middle()
			row.Figures = []Figure{{Median: s.amount(mid.Holds())}, {Median: s.amount(mid.Fails)}}
			if reach(low) != reach(high) {
				row.Figures[0].Low, row.Figures[0].High = s.amount(low.Holds()), s.amount(high.Holds())
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// writeSearchMedians writes the medians.csv of a search.
func (s *study) writeSearchMedians(out io.Writer) error {
	const header = "method,seeds,held,falling,stalled,diverged,failed,missing,confidence,setting,holds,holds_low,holds_high,fails,exact,unjudged"
	w, r := bufio.NewWriter(out), s.Breaking
	s.writeHeader(w, header)
	for _, g := range s.groups {
		var low, mid, high sweep.Search
		var confidence float64
		if len(g.searches) > 0 {
			low, mid, high, confidence = g.middle()
		}
		s.startRow(w, g)
		fmt.Fprintf(w, ",%d,%d,%d,%d,%d,%d,%d,%s,%s,%s,%s,%s,%s,%d,%d\n", g.Seeds,
			g.verdicts[record.VerdictReached], g.verdicts[record.VerdictFalling], g.verdicts[record.VerdictStalled], g.verdicts[record.VerdictDiverged],
			g.Failed, g.Missing, strconv.FormatFloat(confidence, 'g', 6, 64),
			record.Cell(r.Key), r.Cell(mid.Holds()), r.Cell(low.Holds()), r.Cell(high.Holds()), r.Cell(mid.Fails),
			g.verdicts[record.VerdictExact], g.verdicts[""]+g.verdicts[sweep.Unfinished])
	}
	return w.Flush()
}

// searchedMethods names the methods of a search, whose runs have one each.
func searchedMethods(all *sweep.Results) []string {
	labels := make([]string, len(all.Settings["algo"]))
	for _, r := range all.Finished {
		labels[r.Method] = cmp.Or(labels[r.Method], r.Outcomes[0].Method)
	}
	for i, given := range all.Settings["algo"] {
		labels[i] = cmp.Or(labels[i], given)
	}
	return labels
}
