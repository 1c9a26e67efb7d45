package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

func TestTitleHeadingsAndRowNames(t *testing.T) {
	for _, content := range []string{
		"My data\n,a,b\nx,1,2\ny,3,4\n# by me\n",
		"# My data\n# by me\n\"a\" \"b\"\n\"x\" 1 2\n\"y\" 3 4\n",
		"My data\n# by me\n| | a | b |\n|---|:-:|--:|\n| x | 1 | 2 |\n| y | 3 | 4 |\n",
	} {
		table, err := OfNumbers(t.Context(), &text.File{Content: content}, "")
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprintf("%q %q %v %q", table.Title(), table.Headings, table.HasRowNames(), table.Body[1].Cells)
		if want := `["My data" "by me"] ["" "a" "b"] true ["y" "3" "4"]`; got != want {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}

// exercise asks a text all that readers ask of it. Each answer must be sound, or a refusal in one line.
func exercise(t *testing.T, content string) {
	refused := func(err error) bool {
		if err != nil {
			texttest.Refused(t, err)
		}
		return err != nil
	}
	f, err := text.Decode(t.Context(), "f", []byte(content), 1<<16)
	if refused(err) {
		return
	}
	copied := *f
	tables := []*Table{OfNames(t.Context(), &copied, 2)}
	if table, err := OfNumbers(t.Context(), f, "b"); !refused(err) && table != nil {
		tables = append(tables, table)
	}
	for _, table := range slices.DeleteFunc(tables, func(t *Table) bool { return len(t.Body) == 0 }) {
		if j, err := table.Column("--label", "b"); !refused(err) && !strings.EqualFold(table.Heading(j), "b") {
			t.Errorf("%q: column b is headed %q", content, table.Heading(j))
		}
		mark, err := table.DecimalMark([]int{0, 1}, "")
		refused(err)
		CutUnits(table.Headings)
		unit, _ := UnitOf(table.Heading(1), table.Title())
		for row, err := range table.Rows() {
			if refused(err) {
				break
			}
			if v, ok := unit.Delay(row.Cell(1), mark); ok && math.IsNaN(v) || row.Line < table.First || len(row.Cells) < table.Width {
				t.Errorf("%q: got the row %v", content, row)
			}
		}
	}
}

var pieces = []string{
	"\n", "\n", "\n", ",", ",", ";", "\t", " ", " ", "|", "|---|", `"`, "#", "%", "(", ")", "{", "}", "sep=", "**",
	"0", "1", "2", "1.234", "0,5", "-1", "1/3", "a", "b", "V1", "x", "—", "delay", "rtt", "in", "us", "ms", "µs", "km", "NA",
}

func TestRandomTextIsReadOrRefused(t *testing.T) {
	draw := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		var content strings.Builder
		for range draw.IntN(40) {
			content.WriteString(pieces[draw.IntN(len(pieces))])
		}
		exercise(t, content.String())
	}
}

func FuzzTable(f *testing.F) {
	f.Add(strings.Join(pieces, ""))
	f.Add("Delays in us\n,a (ms),b (ms)\na,0,\"1,5\"\nb,2 ms,0\n")
	f.Add("# a b\n| 1 | 2 |\n|---|---|\n| 3 | 4 |\n")
	f.Fuzz(exercise)
}
