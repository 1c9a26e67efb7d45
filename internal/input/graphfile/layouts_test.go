package graphfile

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

var layoutTries = flag.Int("layout-tries", 60, "the random networks to write in each layout")

// A drawn network is connected. Its lines are contacts, and for a graph all have one time.
type drawn struct {
	names []string
	lines []drawnLine
	draw  *rand.Rand
}

type drawnLine struct{ t, i, j int }

func drawNetwork(draw *rand.Rand, rounds int, naming string) drawn {
	d, n := drawn{draw: draw}, 4+draw.IntN(10)
	for i := range n {
		d.names = append(d.names, map[string]string{
			"from 0": fmt.Sprint(i), "from 1": fmt.Sprint(i + 1), "gaps": fmt.Sprint(1003 + 7*i), "words": fmt.Sprint("n", i),
			"tuples": fmt.Sprintf("(%d, %d)", i/3, i%3), "spaced": strings.Repeat("San ", draw.IntN(2)) + fmt.Sprint("Jo", i),
		}[naming])
	}
	order, start, step, density := draw.Perm(n), draw.IntN(2)*1700000000, 1+19*draw.IntN(2), draw.Float64()*draw.Float64()
	for round := range rounds {
		for k := 1; k < n; k++ {
			parent := draw.IntN(k)
			for l := range k {
				if l == parent && (round == 0 || k == 1) || draw.Float64() < density {
					d.lines = append(d.lines, drawnLine{start + step*round, order[k], order[l]})
				}
			}
		}
	}
	if draw.IntN(2) == 0 {
		for k, l := range d.lines {
			d.lines[k].i, d.lines[k].j = min(l.i, l.j), max(l.i, l.j)
		}
		slices.SortFunc(d.lines, func(a, b drawnLine) int { return 1e4*(a.t-b.t) + 100*(a.i-b.i) + a.j - b.j })
	}
	return d
}

// write fills in a layout: its head, a |, and the pattern of each line.
func (d drawn) write(layout string) string {
	head, pattern, _ := strings.Cut(layout, "|")
	s := strings.NewReplacer("$n", fmt.Sprint(len(d.names)), "$m", fmt.Sprint(len(d.lines))).Replace(head)
	for k, l := range d.lines {
		s += strings.NewReplacer("$i", d.names[l.i], "$j", d.names[l.j], "$t", fmt.Sprint(l.t), "$e", fmt.Sprint(l.t, ".5"), "$d", fmt.Sprint(l.t/40),
			"$0", fmt.Sprint(k), "$1", fmt.Sprint(k+1), "$w", fmt.Sprint(1+d.draw.IntN(9)), "$f", fmt.Sprintf("%.4f", 0.1+d.draw.Float64())).Replace(pattern) + "\n"
	}
	return s
}

// writeMatrix gives the rows a header, labels, both or neither.
func (d drawn) writeMatrix(layout int) string {
	n, separator := len(d.names), []string{",", "\t", ";", " "}[layout/4%4]
	rows := make([][]string, n)
	for i := range rows {
		rows[i] = slices.Repeat([]string{"0"}, n)
	}
	for _, l := range d.lines {
		rows[l.i][l.j] = []string{"1", fmt.Sprint(1 + d.draw.IntN(9)), "2.5e-01", "-1"}[layout/16]
		rows[l.j][l.i] = rows[l.i][l.j]
	}
	var header []string
	for i, name := range d.names {
		rows[i][i] = []string{"0", "0", "0.1", strconv.Itoa(strings.Count(strings.Join(rows[i], ""), "-"))}[layout/16]
		if layout&1 != 0 {
			rows[i] = slices.Insert(rows[i], 0, `"`+name+`"`)
		}
		header = append(header, `"`+name+`"`)
	}
	s := ""
	if layout&2 != 0 {
		s = strings.Repeat(`""`+separator, layout&1*d.draw.IntN(2)) + strings.Join(header, separator) + "\n"
	}
	for _, row := range rows {
		s += strings.Join(row, separator) + "\n"
	}
	return s
}

// verdict compares a reading with what was written. A network in parts is refused later, so
// that too is no wrong reading.
func (d drawn) verdict(t *testing.T, content string, f *File, err error) (read bool) {
	t.Helper()
	if err != nil {
		texttest.Refused(t, err)
		return false
	}
	names, got, want := f.Names, map[string]bool{}, map[string]bool{}
	if f.Unnamed {
		names = d.names
	}
	key := func(round int, a, b string) string {
		return strings.ReplaceAll(fmt.Sprint(round, "/", min(a, b), "/", max(a, b)), " ", "")
	}
	var pairs []text.Row
	for round, edges := range f.Rounds {
		for _, e := range edges {
			got[key(round, names[e.From], names[e.To])] = true
			pairs = append(pairs, text.Row{Cells: []string{names[e.From], names[e.To]}})
		}
	}
	round := 0
	for k, l := range d.lines {
		if k > 0 && l.t != d.lines[k-1].t {
			round++
		}
		want[key(round, d.names[l.i], d.names[l.j])] = true
	}
	if read = maps.Equal(got, want) && len(f.Names) == len(d.names); !read && len(distinct(pairs, 0, 1)) == len(f.Names) && connects(pairs, 0, 1) {
		t.Errorf("read as %s, with %d nodes, not %d, and the notes %q:\n%s", f.Reading, len(f.Names), len(d.names), f.Notes, content)
	}
	return read
}

// tryLayouts gives each layout the share of its files that must be read, and not refused.
func tryLayouts(t *testing.T, layouts map[string]float64, rounds int, namings []string, parse func(string) (*File, error)) {
	for layout, share := range layouts {
		draw, read := rand.New(rand.NewPCG(7, uint64(len(layout)))), 0
		tries := *layoutTries
		for k := range tries {
			d := drawNetwork(draw, 1+min(rounds-1, 1+draw.IntN(rounds)), namings[k%len(namings)])
			for len(d.lines) < 4 && rounds == 1 && (strings.HasPrefix(layout, "|$0") || strings.HasPrefix(layout, "|$1")) { // three numbered edges can be the very text of a path with weights
				d = drawNetwork(draw, 1, namings[k%len(namings)])
			}
			content := d.write(layout)
			f, err := parse(content)
			if d.verdict(t, content, f, err) {
				read++
			} else if share == 1 {
				t.Errorf("%v:\n%s", err, content)
			}
		}
		if float64(read) < share*float64(tries) {
			t.Errorf("%q: only %d of %d were read", layout, read, tries)
		}
	}
}

var plainNamings = []string{"from 0", "from 1", "gaps", "words"}

func TestNoGraphComesBackAsAnother(t *testing.T) {
	parse := func(content string) (*File, error) {
		return parseGraph(t.Context(), &text.File{Content: content}, GraphOptions{})
	}
	tryLayouts(t, map[string]float64{
		"|$i $j": 0.95, "|$i,$j": 0.95, "|$i $j {}": 1, "|$i $j {'weight': $w, 'a': 1}": 1, "|$i\t$j\t$f": 1, "|$i $j $w": 0.9, "|$i $j $w $w": 0.9,
		"|$i -- $j": 1, "$n\n|$i $j": 1, "$n $m\n|$i $j": 0.8, "$n $m\n|$i $j $f": 1, "% sym positive\n% $m $n $n\n|$i $j $w": 1,
		",source,target,weight\n|$0,$i,$j,$w": 1, ",0,1\n|$0,$i,$j": 1, ",a,b\n|$0,$i,$j": 1, "id,a,b\n|$1,$i,$j": 1, "weight;a;b\n|$w;$i;$j": 1,
		"\"\",\"V1\",\"V2\"\n|\"$1\",$i,$j": 1, "\"V1\" \"V2\"\n|\"$1\" $i $j": 1, "|$0,$i,$j": 0, "|$1 $i $j": 0, "|e $i $j": 0, "|$i pp $j": 0, "|($i, $j)": 0, "|$i - $j": 0,
	}, 1, plainNamings, parse)
	tryLayouts(t, map[string]float64{"|$i $j {}": 0.5, "|$i $j": 0.5, "|$i $j $w": 0.5, "|\"$i\" \"$j\"": 1, "|$i\t$j": 1, "|$i,$j,{}": 1}, 1, []string{"tuples", "spaced"}, parse)
	draw := rand.New(rand.NewPCG(1, 2))
	for k := range 64 * *layoutTries / 10 {
		d := drawNetwork(draw, 1, append(plainNamings, "tuples", "spaced")[k/64%6])
		content := d.writeMatrix(k % 64)
		if f, err := parse(content); !d.verdict(t, content, f, err) {
			t.Errorf("%v:\n%s", err, content)
		}
	}
}

func TestNoContactsComeBackAsOthers(t *testing.T) {
	tryLayouts(t, map[string]float64{
		"|$t $i $j": 0.95, "|$t\t$i\t$j\tA\tB": 0.95, "|$t $i $j $f": 0.9, "|$i $j $t": 0.8, "% sym positive\n|$i $j $w $t": 1,
		",contact_time,day,id1,id2\n|$0,$t,$d,$i,$j": 1, "day,a,b,time\n|$d,$i,$j,$t": 1, "a b start end\n|$i $j $t $t": 1,
		",0,1,2\n|$0,$t,$i,$j": 0.95, "\"\",\"V1\",\"V2\",\"V3\"\n|\"$1\",$t,$i,$j": 0.95, "\"t\" \"a\" \"b\"\n|\"$1\" $t $i $j": 1,
		"|$t CONN $i $j up\n$e CONN $j $i down": 1, "|$t $i $j up\n$e $i $j down": 0.9, "# timestamp,user_a,user_b,rssi\n|$t,$i,$j,-$w": 0.95,
		"|$i $j 1 $t": 0, "|$i $j $w $t": 0, "|$i $j $f $t": 0, "|$i $j + $t": 0, "|$0,$t,$i,$j": 0, "|$t $e $i $j": 0, "|$t $i -- $j": 0,
	}, 8, plainNamings, func(content string) (*File, error) {
		return parseContacts(t.Context(), &text.File{Content: content}, ContactOptions{})
	})
}
