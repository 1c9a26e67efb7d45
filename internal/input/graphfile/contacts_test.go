package graphfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/testkit/outside"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

func wantContacts(t *testing.T, content string, o ContactOptions, want string) []string {
	t.Helper()
	f, err := ReadContacts(t.Context(), texttest.File(t, content), o)
	return check(t, content, f, err, want)
}

// sameContacts all hold sameRounds, and get a note with the part given.
var sameContacts = map[string]string{
	"date,time,i,j\n2024-01-30,10:00,1,2\n2024-01-30,10:00,3,2\n2024-01-31,09:00,3,1\n": "",
	"t;i;j\n980;1;2\n980;3;2\n1 020;3;1\n":                                              "",
	"20 1 2\n20 3 2\n40 3 1\n":                                                          "",
	"20 1 2\n20 2 1\n20 3 2\n40 3 1\n40 2 2\n":                                          "",
	"t i j\n40 3 1\n20 1 2\n20 3 2\n":                                                   "",
	"time,source,target\n20,1,2\n20,3,2\n40,3,1\n":                                      "",
	"Office study 2013, week 1\nwhen;who;whom\n0,5;1;2\n0,5;3;2\n1;3;1\n":               "above line 3",
	"20\t1\t2\tA\tB\n20\t3\t2\tC\tB\n40\t3\t1\tC\tA\n":                                  "ignored",
	"20 1 2\n40 3 1\n20 3 2\n":                                                          "not sorted",
	"3 2 20\n1 2 20\n3 1 40\n":                                                          "only the third is sorted",
	" t i j\n0 20 1 2\n1 20 3 2\n2 40 3 1\n":                                            "time is column 2",
	"t\ti\tj\n1\t20\t1\t2\n2\t20\t3\t2\n3\t40\t3\t1\n":                                  "time is column 2",
	"i j t\n1 2 20\n3 1 40\n3 2 20\n":                                                   "time is column 3",
	"# i j t\n1 2 20\n3 1 40\n3 2 20\n":                                                 "time is column 3",
	"src,dst,weight,timestamp\n1,2,1,20\n3,1,1,40\n3,2,1,20\n":                          "time is column 4",
	"2024-01-31 1 2\n2024-02-01 3 1\n2024-01-31 3 2\n":                                  "",
	"2024-01-31 09:00:00 1 2\n2024-01-31 09:00 3 2\n2024-01-31 09:00:00.5 3 1\n":        "",
	"2024-01-31T10:00:00+01:00,1,2\n2024-01-31T09:00:00Z,3,2\n2024-01-31T09:30Z,3,1\n":  "",
	"1 2 31/01/2024\n3 2 31/01/2024\n3 1 01/02/2024\n":                                  "dates",
	"1/31/2024 11:00 AM 1 2\n1/31/2024 11:00 AM 3 2\n1/31/2024 1:00 PM 3 1\n":           "",
	"1700000000000000000 1 2\n1700000000000000000 3 2\n1700000000000000001 3 1\n":       "",
}

const sameRounds = "[1 2 3] [[{0 1} {1 2}] [{0 2}]]"

func TestContactsAsPeopleSaveThem(t *testing.T) {
	for content, note := range sameContacts {
		texttest.Noted(t, wantContacts(t, content, ContactOptions{}, sameRounds), note)
	}
	for _, content := range texttest.Resaved(t, "20 Zoë Al\n20 Bo Al\n40 Bo Zoë\n") {
		wantContacts(t, content, ContactOptions{}, "[Zoë Al Bo] [[{0 1} {1 2}] [{0 2}]]")
	}
	wantContacts(t, "a b 20\na c 40\nc b 20", ContactOptions{}, "[a b c] [[{0 1} {1 2}] [{0 2}]]")
	wantContacts(t, "1 2 20\n1 3 40\n2 3 20", ContactOptions{Columns: "ijt"}, sameRounds)
	wantContacts(t, "5 2 1\n5 1 2\n6 2 1", ContactOptions{Directed: true}, "[1 2] [[{0 1} {1 0}] [{1 0}]]")
}

func TestSlotsCountFromTheFirstTime(t *testing.T) {
	for content, slot := range map[string]string{
		"50 1 2\n109 2 3\n110 1 3":                       "60",
		"50 1 2\n109 2 3\n9000 1 3":                      "1m",
		"0 1 2\n0.5 2 3\n1e300 1 3":                      "1",
		"t_ms i j\n0 1 2\n59999 2 3\n60000 1 3":          "1m",
		"day i j\n1 1 2\n2 2 3\n3 1 3":                   "2d",
		"day i j\n1 1 2\n3 2 3\n4 1 3":                   "3",
		"0.1 1 2\n0.29 2 3\n0.3 1 3":                     "0.2", // in floats, 0.3 - 0.1 < 0.2
		"9:30 1 2\n10:29 2 3\n10:30 1 3":                 "1h",
		"2024-02-28 1 2\n2024-02-29 2 3\n2024-03-01 1 3": "2d",
	} {
		wantContacts(t, content, ContactOptions{Slot: slot}, sameRounds)
	}
	texttest.Noted(t, wantContacts(t, "5 0 1\n6 0 1", ContactOptions{Slot: "1h"}, "[0 1] [[{0 1}]]"), "one slot")
}

// Programs write sequences with t from 0, nodes from 0 and sorted edges, so that any column
// may be sorted and all three share their values.
func TestGeneratedSequencesReadAsTIJ(t *testing.T) {
	draw := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		n, split := 2+draw.IntN(5), 1+draw.IntN(3)
		var content strings.Builder
		var want [][]Edge
		for graph := range 1 + draw.IntN(3) {
			parts, order := make([][]Edge, split), draw.Perm(n)
			for k := 1; k < n; k++ {
				i, j := int32(order[k]), int32(order[draw.IntN(k)])
				parts[(k-1)%split] = append(parts[(k-1)%split], Edge{min(i, j), max(i, j)})
			}
			for part, edges := range parts[:min(split, n-1)] {
				slices.SortFunc(edges, func(a, b Edge) int { return int(100*(a.From-b.From) + a.To - b.To) })
				for _, e := range edges {
					fmt.Fprintln(&content, graph*split+part, e.From, e.To)
				}
				want = append(want, edges)
			}
		}
		f, err := parseContacts(t.Context(), &text.File{Content: content.String()}, ContactOptions{})
		texttest.Noted(t, check(t, content.String(), f, err, fmt.Sprint([]int{0, 1, 2, 3, 4, 5}[:n], want)), "")
	}
}

func TestContactRefusals(t *testing.T) {
	for _, c := range []struct {
		content string
		o       ContactOptions
		want    string
	}{
		{"", ContactOptions{}, "empty"},
		{"0 1\n1 2", ContactOptions{}, "--graph-file"},
		{"0 1 2\n1 2\n2 1 2", ContactOptions{}, `line 2: "1 2" is not a contact`},
		{"0 1 2\nx 2 3\n2 1 3", ContactOptions{}, `line 2: cannot read the time "x"`},
		{"2 3 40\n1 2 20\n3 1 30", ContactOptions{}, "--contact-columns ijt"},
		{"1 2 40\n1 3 20\n2 3 30", ContactOptions{}, "--contact-columns ijt"},
		{"1 2 20\n1 3 30\n2 3 40", ContactOptions{}, "--contact-columns ijt"},
		{"1 3 1\n1 4 1\n1 5 2\n1 6 2\n2 3 3\n2 4 3\n2 7 4\n2 8 4\n2 9 4", ContactOptions{}, "--contact-columns ijt"},
		{"2 3 1 20\n1 2 1 30", ContactOptions{}, "i j weight t"},
		{"01/02/2024 1 2\n03/02/2024 2 3", ContactOptions{}, "day or the month"},
		{"2024-01-31 1 2\n2024-02-31 2 3", ContactOptions{}, "line 2"},
		{"t;i;j\n980;1;2\n1.020;2;3", ContactOptions{}, "line 3: the point"},
		{"t,i,j\nNA,1,2\n20,2,3\n40,1,3", ContactOptions{}, "line 2"},
		{"t,i,j\nNA,a,b\n20,b,c\n40,a,c", ContactOptions{}, "line 2"},
		{"1 2 time=20\n2 3 time=40", ContactOptions{}, "an attribute"},
		{"source,target,delay\n2,3,20\n1,2,30\n3,1,40", ContactOptions{}, "no heading names a time"},
		{"0 -- 1\n0 -- 2\n1 -- 2", ContactOptions{}, "only signs"},
		{"0 1 5 0\n0 2 4 0\n1 2 3 1\n1 3 5 1", ContactOptions{}, "could be the time"},
		{"t,i,j", ContactOptions{}, "empty"},
		{"t;i;j\n1,200;1;2", ContactOptions{}, "thousands"},
		{"0 1 2", ContactOptions{Slot: "0"}, "--slot"},
		{"0 1 2", ContactOptions{Slot: "hour"}, "--slot"},
		{"0 1 2", ContactOptions{Columns: "itj"}, "--contact-columns"},
	} {
		_, err := ReadContacts(t.Context(), texttest.File(t, c.content), c.o)
		texttest.Refused(t, err, c.want)
	}
}

func TestWorkplaceContacts(t *testing.T) {
	for slot, rounds := range map[string]int{"": 7104, "3600": 108, "1h": 108} {
		f, err := ReadContacts(t.Context(), outside.Data(t, "InVS13.dat"), ContactOptions{Slot: slot})
		if err != nil {
			t.Fatal(err)
		}
		contacts := len(slices.Concat(f.Rounds...))
		if len(f.Names) != 92 || len(f.Rounds) != rounds || slot == "" && contacts != 9827 || f.Notes != nil {
			t.Errorf("slot %q: %d people, %d rounds, %d contacts, notes %q", slot, len(f.Names), len(f.Rounds), contacts, f.Notes)
		}
	}
}

func FuzzContacts(f *testing.F) {
	for content := range sameContacts {
		f.Add(content, "", "", false)
	}
	f.Add("0.1 a b\n1e3 b c", "1.5h", "", true)
	f.Add("1 2 0 25\n2 3 20 30", "10", "i=1,j=2,t=3,end=4", false)
	for _, content := range []string{"0 CONN 1 2 up\n20 CONN 2 1 down", "% bip dynamic\n1 1 1 0\n1 1 -1 5", ",day,time,a,b,weight\n0,1,5,1,-1,0\n1,1,6,1,2,1", "a b start end\n1 2 3 4"} {
		f.Add(content, "2", "", true)
	}
	f.Fuzz(func(t *testing.T, content, slot, columns string, directed bool) {
		fuzzRead(t, content, directed, func(f *text.File) (*File, error) {
			return parseContacts(t.Context(), f, ContactOptions{Slot: slot, Columns: columns, Directed: directed})
		})
	})
}
