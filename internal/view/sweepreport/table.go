package sweepreport

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/analysis/judge"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
	"github.com/gossiplab/gossiplab/internal/sweep"
)

// A Table is the medians as people read them, with a row for each cell and method.
type Table struct {
	Keys     []string // of the varied settings
	Measures []string
	Rows     []Row
	Caption  string
}

// A Row is one method in one cell.
type Row struct {
	Values   []string
	Cell     string // the name under which its runs are listed
	Method   string
	Style    int    // the method's place among all
	Runs     string // how they ended, such as "4 reached, 2 diverged"
	Troubled bool   // some diverged, failed or are missing
	Figures  []Figure
}

// A Figure is a median, with its interval unless that says no more.
type Figure struct{ Median, Low, High string }

// shown returns the measures of the table.
func (s *study) shown() []measure {
	measures := []measure{finalOf(s.judged)}
	if count, _, _ := s.apart(); count > 0 {
		measures = append(measures, finalOf(judge.NodeGap))
	}
	if shortest, _, _, _ := s.span(); shortest != nil {
		measures = append(measures, duration)
	}
	if s.curved(judge.Accuracy) {
		measures = append(measures, finalOf(judge.Accuracy))
	}
	return slices.Concat(measures, s.costs, s.impacts)
}

func (s *study) emptyTable() Table {
	t := Table{Caption: s.method()}
	for _, a := range s.axes {
		t.Keys = append(t.Keys, a.Key)
	}
	return t
}

func (s *study) table() Table {
	t := s.tableOf(s.shown())
	if s.impacts != nil {
		t.Measures = append(t.Measures, "Came back")
		for i, g := range s.groups {
			t.Rows[i].Figures = append(t.Rows[i].Figures, g.cameBack())
		}
	}
	return t
}

func (s *study) tableOf(measures []measure) Table {
	t := s.emptyTable()
	for _, m := range measures {
		t.Measures = append(t.Measures, m.Title)
	}
	for _, g := range s.groups {
		row := s.emptyRow(g)
		row.Runs = g.endings("reached ε")
		row.Troubled = row.Troubled || g.verdicts[record.VerdictDiverged] > 0
		for _, m := range measures {
			row.Figures = append(row.Figures, g.figure(m))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (s *study) emptyRow(g *group) Row {
	return Row{Values: s.values(g), Cell: s.listName(g), Method: g.label, Style: g.method, Troubled: g.Failed+g.Missing > 0}
}

// endings returns text such as "4 reached ε, 2 diverged", in which the counts add up to all the runs.
// reached is the words for that verdict.
func (t *tally) endings(reached string) string {
	var parts []string
	add := func(count int, words string) {
		if count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", words))
		}
	}
	add(t.verdicts[record.VerdictReached], reached)
	add(t.verdicts[record.VerdictExact], "exact")
	add(t.verdicts[record.VerdictFalling], "still falling")
	add(t.verdicts[record.VerdictStalled], "stalled")
	add(t.verdicts[record.VerdictDiverged], "diverged")
	add(t.verdicts[sweep.Unfinished], "ended before the events were over")
	add(t.verdicts[""], "with too few rows to judge")
	add(t.Failed, "failed")
	add(t.Missing, "missing")
	add(t.ToCome, "to come")
	return strings.Join(parts, ", ")
}

// writeMedians writes medians.csv: the medians in full, with no floor.
func (s *study) writeMedians(out io.Writer) error {
	measures := slices.Concat([]measure{finalOf(judge.Gap)}, s.costs, []measure{finalOf(judge.NodeGap), finalOf(judge.Distance), finalOf(judge.Accuracy), duration})
	header := "method,seeds,reached,diverged,failed,missing,confidence" + columnsOf(measures) + ",exact,falling,stalled,unjudged"
	if s.impacts != nil {
		header += columnsOf(s.impacts) + ",event_recovered"
	}
	w := bufio.NewWriter(out)
	s.writeHeader(w, header)
	for _, g := range s.groups {
		s.startRow(w, g)
		fmt.Fprintf(w, ",%d,%d,%d,%d,%d,%s", g.Seeds, g.verdicts[record.VerdictReached], g.verdicts[record.VerdictDiverged], g.Failed, g.Missing,
			strconv.FormatFloat(g.estimate(measures[0]).Confidence, 'g', 6, 64))
		g.writeEstimates(w, measures)
		fmt.Fprintf(w, ",%d,%d,%d,%d", g.verdicts[record.VerdictExact], g.verdicts[record.VerdictFalling], g.verdicts[record.VerdictStalled], g.verdicts[""])
		if s.impacts != nil {
			g.writeEstimates(w, s.impacts)
			fmt.Fprintf(w, ",%d", g.runsThat(recovered))
		}
		w.WriteByte('\n')
	}
	return w.Flush()
}

// columnsOf returns the headings of what writeEstimates writes.
func columnsOf(measures []measure) (headings string) {
	for _, m := range measures {
		headings += fmt.Sprintf(",%s,%[1]s_low,%[1]s_high", m.Column)
	}
	return headings
}

// writeEstimates writes each median and the ends of its interval, each after a comma.
func (g *group) writeEstimates(w *bufio.Writer, measures []measure) {
	for _, m := range measures {
		e := g.estimate(m)
		for _, v := range []float64{e.Mid, e.Low, e.High} {
			w.WriteByte(',')
			if e.Size > 0 {
				w.WriteString(spec.Format(v))
			}
		}
	}
}

// writeHeader puts the varied settings before the other columns of medians.csv.
func (s *study) writeHeader(w *bufio.Writer, rest string) {
	for _, a := range s.axes {
		w.WriteString(a.Column(rest) + ",")
	}
	w.WriteString(rest + "\n")
}

// startRow writes a group's varied settings and its method.
func (s *study) startRow(w *bufio.Writer, g *group) {
	for i, k := range g.place {
		w.WriteString(s.axes[i].Cell(k) + ",")
	}
	method := s.methods[g.method]
	if len(g.sample) > 0 && len(s.axes) == len(s.Axes) { // algo is not varied
		method = g.label
	}
	w.WriteString(record.Cell(method))
}
