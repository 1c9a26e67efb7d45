package sweepreport

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/outside"
)

// pdfLaTeX calls a box overfull if the table is wider than the text or taller than a page, or a cell wider than its column.
func TestTableCompilesAndFitsAnArticle(t *testing.T) {
	titles := []string{"Final node gap", "Distance at 0.661 s", "Gradients to ε", "Rounds to ε", "Time to ε (s)", "Ran for (s)", "Final test accuracy"}
	figures := []Figure{{"≤ 1.11e-16", "≤ 1.11e-16", "diverged"}, {"1.53e-7", "1.22e-10", "2.5e-3"}, {"> 1234567.5", "1234567", "never"}, {"1.23e7", "1e7", "> 1.25e10"}, {"–", "", ""}, {"0.661", "0.6", "0.7"}, {"0.8333", "", ""}}
	labels := []string{"μ ≤ 0.1", "50% & #1", `[\x]{$^~_`, "Kovalëv 方", "daccgd:rounds=20,consensus=warm", strings.Repeat("W", 40), string(slices.Sorted(maps.Keys(latexSigns)))}
	document := `\documentclass{article}\usepackage{booktabs}\begin{document}`
	for _, count := range []int{1, 4, 7} {
		table := Table{Keys: []string{"latency", "stragglers.slowdown", "a_b"}, Measures: titles[:count], Caption: "The target ε is 1e-06."}
		for _, label := range labels {
			table.Rows = append(table.Rows, Row{Values: []string{"lognormal:median=2ms,sigma=1", "30", strings.Repeat("/long/path", 12)}, Method: label, Runs: "14 reached ε, 2 diverged", Figures: figures[:count]})
		}
		document += "\n\n\\noindent\n" + table.latex() + "\\newpage"
	}
	short := Table{Measures: titles[:1], Rows: []Row{{Method: "boxed", Figures: figures[:1]}}}
	document += "\\noindent\\hbox{%\n" + short.latex() + "}\\newpage"
	long := Table{Keys: []string{"nodes"}, Measures: titles[:4]}
	for i := range 60 {
		long.Rows = append(long.Rows, Row{Values: []string{fmt.Sprint(i / 7)}, Method: fmt.Sprint("row", i), Runs: "4 reached ε, 2 stalled", Figures: figures[:4]})
	}
	document += long.latex()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "paper.tex"), []byte(document+`\end{document}`), 0o666); err != nil {
		t.Fatal(err)
	}
	run := func(name string, args ...string) string {
		command := exec.Command(outside.Program(t, name), args...)
		command.Dir = dir
		said, err := command.CombinedOutput()
		if err != nil || strings.Contains(string(said), "Overfull") {
			t.Fatalf("%s: %v\n%s", name, err, said)
		}
		return string(said)
	}
	run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex")
	text := strings.NewReplacer(" ", "", "\n", "", "µ", "μ").Replace(run("pdftotext", "-raw", "paper.pdf", "-"))
	for _, want := range []string{"μ≤0.1", "50%&#1", "[U+65B9]", "daccgd:rounds=20,consensus=warm", "1.53×10−7", "latency=lognormal:median=2ms,sigma=1;slowdown=30", "0.8333", "boxed", "row59"} {
		if !strings.Contains(text, want) {
			t.Errorf("the table lacks %q: %s", want, text)
		}
	}
	for _, page := range strings.Split(text, "\f") {
		if strings.Contains(page, "row") && !(strings.HasPrefix(page, "MethodRuns") && strings.Contains(page, "nodes=")) {
			t.Errorf("a page of the long table lacks the headings: %s", page)
		}
	}
}
