package sweepreport

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
	"github.com/gossiplab/gossiplab/internal/view/report"
)

// warnings name what would mislead someone who read only the final errors.
func (s *study) warnings() []string {
	return bounded(slices.Concat(s.nodesApart(), s.caveats(), s.unseenRecoveries(), s.unequalTimes(), s.differingDefaults()), "warnings")
}

// name tells a group from all the others.
func (s *study) name(g *group) string {
	return strings.Join(append([]string{g.label}, s.settings(g)...), " ")
}

// apart returns the runs that are judged by an average far better than their nodes, and the
// group of the one whose nodes are worst.
func (s *study) apart() (count int, where *group, worst record.Row) {
	for _, g := range s.groups {
		for _, o := range g.sample {
			if s.judged == judge.Gap && o.Verdict != record.VerdictDiverged && judge.NodesApart(o.Last) {
				count++
				if o.Last.NodeGap.Value > worst.NodeGap.Value {
					where, worst = g, o.Last
				}
			}
		}
	}
	return count, where, worst
}

func (s *study) nodesApart() []string {
	count, where, worst := s.apart()
	if count == 0 {
		return nil
	}
	which := fmt.Sprintf("%s, at worst %s against %s (%s)",
		report.Counted(count, "run"), report.Short(worst.NodeGap.Value), where.number(finalOf(judge.Gap), worst.Gap, worst.Gap), s.name(where))
	return []string{report.NodesDisagree(which)}
}

// unequal is the ratio of virtual times beyond which final errors do not compare.
const unequal = 1.25

// span returns the groups whose runs the budget cut off soonest and which ran the longest, if
// their times are unequal. Runs that stop at ε sooner than that mislead nobody.
func (s *study) span() (shortest, longest *group, least, most float64) {
	least = math.Inf(1)
	for _, g := range s.groups {
		var cut, all []float64
		for _, o := range g.sample {
			if o.Status == record.Budget && o.Last.Time > 0 {
				cut = append(cut, o.Last.Time)
			}
			if o.Verdict != record.VerdictDiverged {
				all = append(all, o.Last.Time)
			}
		}
		if t := median(cut).Mid; t < least {
			shortest, least = g, t
		}
		if t := median(all).Mid; t > most {
			longest, most = g, t
		}
	}
	if most < unequal*least || shortest == longest || slices.ContainsFunc(s.axes, func(a sweep.Axis) bool { return a.Key == "until" }) {
		return nil, nil, 0, 0
	}
	return shortest, longest, least, most
}

// unequalTimes names no winner: the one at the shorter time is often not the one at the longer.
func (s *study) unequalTimes() []string {
	shortest, longest, least, most := s.span()
	if shortest == nil {
		return nil
	}
	text := fmt.Sprintf("The runs took unequal virtual times, from %s s (%s) to %s s (%s), so their final errors do not compare.",
		report.Short(least), s.name(shortest), report.Short(most), s.name(longest))
	if s.Settings["until"] == nil {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(most, 'g', 2, 64), 64)
		until := time.Duration(math.Round(rounded * 1e9))
		return []string{text + " To give all the same time, use --until " + until.String() + " in place of --iters."}
	}
	return []string{text + " Some reached --iters before --until: give a larger --iters."}
}

// differingDefaults names the options that nobody set and that change from cell to cell with
// one seed, so that the varied setting is not all that differs.
func (s *study) differingDefaults() (warnings []string) {
	type value struct {
		text string
		run  sweep.Run
	}
	size := func(v value) float64 { n, _ := sweep.Number(v.text); return n }
	for method, label := range s.labels {
		values := map[string]map[int][]value{} // by option and seed
		for _, g := range s.groups {
			for i := 0; i < len(g.sample) && g.method == method; i++ {
				for option, text := range g.sample[i].Defaults {
					if values[option] == nil {
						values[option] = map[int][]value{}
					}
					values[option][g.runs[i].Repeat] = append(values[option][g.runs[i].Repeat], value{text, g.runs[i].Run})
				}
			}
		}
		for _, option := range slices.Sorted(maps.Keys(values)) {
			for _, repeat := range slices.Sorted(maps.Keys(values[option])) {
				all := values[option][repeat]
				slices.SortStableFunc(all, func(a, b value) int { return cmp.Or(cmp.Compare(size(a), size(b)), cmp.Compare(a.text, b.text)) })
				if low, high := all[0], all[len(all)-1]; low.text != high.text {
					words := func(v value) string {
						if n, err := strconv.ParseFloat(v.text, 64); err == nil {
							v.text = report.Short(n)
						}
						return v.text + " (" + s.CellName(v.run) + ")"
					}
					warnings = append(warnings, fmt.Sprintf("The default %s of %s differs between cells, from %s to %s. To hold it fixed, give %[1]s=.", option, label, words(low), words(high)))
					break
				}
			}
		}
	}
	return warnings
}
