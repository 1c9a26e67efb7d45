package sweepreport

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/store/record"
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
	Method   string
	Style    int    // the method's place among all
	Runs     string // how they ended, such as "4 reached, 2 diverged"
	Troubled bool   // some diverged, failed or are missing
	Figures  []Figure
}

// A Figure is a median, with its interval unless that says no more.
type Figure struct{ Median, Low, High string }

func (s *study) table() Table {
	t := Table{Caption: s.method()}
	for _, a := range s.axes {
		t.Keys = append(t.Keys, a.Key)
	}
	for _, m := range s.measures {
		t.Measures = append(t.Measures, m.Title)
	}
	for _, g := range s.groups {
		row := Row{Values: s.values(g), Method: s.methods[g.method], Style: g.method, Runs: s.endings(g), Troubled: g.Diverged+g.Failed+g.Missing > 0}
		for i, m := range s.measures {
			e := g.estimates[i]
			f := Figure{Median: g.number(m, e.Mid), Low: g.number(m, e.Low), High: g.number(m, e.High)}
			if e.Size < 2 || f.Low == f.High && (math.IsInf(e.Low, 1) || e.High <= g.floor) {
				f.Low, f.High = "", ""
			}
			row.Figures = append(row.Figures, f)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

func (s *study) endings(g *group) string {
	counts, words := []int{g.Reached, g.Seeds - g.Reached - g.Diverged, g.Diverged, g.Failed, g.Missing}, []string{"reached ε", "fell short", "diverged", "failed", "missing"}
	if len(s.eps) == 0 {
		words[1] = "ran"
	}
	var parts []string
	for i, count := range counts {
		if count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", words[i]))
		}
	}
	return strings.Join(parts, ", ")
}

// writeMedians writes medians.csv: the table's numbers in full, with no floor.
func (s *study) writeMedians(out io.Writer) error {
	header := "method,seeds,reached,diverged,failed,missing,confidence"
	for _, m := range s.measures {
		header += fmt.Sprintf(",%s,%[1]s_low,%[1]s_high", m.Name)
	}
	w := bufio.NewWriter(out)
	for _, a := range s.axes {
		w.WriteString(a.Column(header) + ",")
	}
	w.WriteString(header + "\n")
	for _, g := range s.groups {
		for i, k := range g.place {
			w.WriteString(s.axes[i].Cell(k) + ",")
		}
		fmt.Fprintf(w, "%s,%d,%d,%d,%d,%d,%s", record.Cell(s.methods[g.method]), g.Seeds, g.Reached, g.Diverged, g.Failed, g.Missing,
			strconv.FormatFloat(g.estimates[0].Confidence, 'g', 6, 64))
		for _, e := range g.estimates {
			for _, v := range []float64{e.Mid, e.Low, e.High} {
				if w.WriteByte(','); e.Size > 0 {
					w.WriteString(spec.Format(v))
				}
			}
		}
		w.WriteByte('\n')
	}
	return w.Flush()
}

// latexText also keeps [ and * at the start of a row from being read as part of the \\
// before it, and -- and quotes from becoming ligatures.
var latexText = strings.NewReplacer(
	`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`, "%", `\%`, "_", `\_`,
	"^", `\textasciicircum{}`, "~", `\textasciitilde{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	"[", "{[}", "]", "{]}", "*", "{*}", "--", "-{}-{}", "`", `\textasciigrave{}`, `"`, `\texttt{"}`,
	"ε", `$\varepsilon$`, "\n", " ", "\r", " ",
)

var scientific = regexp.MustCompile(`e(-?[0-9]+)$`)

func latexNumber(text string) string {
	if text == "–" {
		return "--"
	} else if !strings.ContainsAny(text, "0123456789") {
		return text
	}
	return "$" + strings.Replace(scientific.ReplaceAllString(text, `\times10^{$1}`), "≤", `\le`, 1) + "$"
}

// latex returns a tabular that needs the package booktabs.
func (t Table) latex() string {
	var b strings.Builder
	line := func(text []string, numbers ...string) {
		var cells []string
		for _, cell := range text {
			cells = append(cells, latexText.Replace(cell))
		}
		b.WriteString(strings.Join(append(cells, numbers...), " & ") + ` \\` + "\n")
	}
	fmt.Fprintf(&b, "%% %s\n%% Needs \\usepackage{booktabs}.\n", t.Caption)
	fmt.Fprintf(&b, "\\begin{tabular}{%s%s}\n\\toprule\n", strings.Repeat("l", len(t.Keys)+2), strings.Repeat("r", len(t.Measures)))
	line(slices.Concat(t.Keys, []string{"Method", "Runs"}, t.Measures))
	for i, row := range t.Rows {
		if i == 0 || row.Style == 0 && t.Rows[i-1].Style > 0 {
			b.WriteString("\\midrule\n")
		}
		var numbers []string
		for _, f := range row.Figures {
			number := latexNumber(f.Median)
			if f.Low != "" {
				number += ` {\scriptsize[` + latexNumber(f.Low) + ", " + latexNumber(f.High) + "]}"
			}
			numbers = append(numbers, number)
		}
		line(slices.Concat(row.Values, []string{row.Method, row.Runs}), numbers...)
	}
	return b.String() + "\\bottomrule\n\\end{tabular}\n"
}
