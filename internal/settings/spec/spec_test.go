package spec

import (
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

var methods = NewTable[int]("test", "--test", "method").
	Add(Kind{Name: "apm-c", Options: []Option{
		{Name: "rounds", Type: Integer, Min: 1, Max: 100, Words: []string{"theory"}, Default: "5"},
		{Name: "step", Type: Step, Above: true},
		{Name: "wait", Type: Duration},
		{Name: "label", Type: Text},
	}}, 1).
	Add(Kind{Name: "bursty", Options: []Option{{Name: "p", Max: 1, Below: true, Required: true}}}, 2)

func TestCanonicalForm(t *testing.T) {
	for text, want := range map[string]string{
		"APM_C":                          "apm-c:rounds=5",
		"apmc: rounds = 1e1 , step=.5/l": "apm-c:rounds=10,step=0.5/L",
		"apm-c:rounds=Theory,wait=0.5s,": "apm-c:rounds=theory,wait=500ms",
		`apm-c:label="a,b=c",rounds=2`:   `apm-c:rounds=2,label="a,b=c"`,
		"apm-c:label==1+1":               "apm-c:rounds=5,label==1+1",
	} {
		s, impl, err := methods.Parse(text)
		if err != nil || impl != 1 || s.String() != want {
			t.Errorf("%q gave %v, %v; want %s", text, s, err, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"amp-c":                   `did you mean "apm-c"`,
		"apm-c:round=3":           `did you mean "rounds"`,
		"apm-c:rounds=2.5":        "a whole number from 1 to 100, or theory",
		"apm-c:step=nan":          "above 0",
		"apm-c:step=0":            "above 0",
		"apm-c:wait=3":            "a duration",
		"apm-c:rounds":            "key=value",
		"apm-c:rounds=":           "no value",
		"apm-c:rounds=1,rounds=2": "twice",
		"bursty":                  "needs p=",
		"bursty:p=1":              "below 1",
	} {
		if _, _, err := methods.Parse(text); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v; want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"apm-c:rounds=3,step=1/L", `apm-c:label="\"x"`, "bursty:p=.2", "apm-c:wait=1h,label=\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, _, err := methods.Parse(text)
		if err != nil {
			if !usage.Is(err) {
				t.Fatalf("not a usage error: %v", err)
			}
			return
		}
		again, _, err := methods.Parse(s.String())
		if err != nil || again.String() != s.String() {
			t.Fatalf("%q reads back as %v, %v", s, again, err)
		}
	})
}

func TestAUsersKindReplacesABuiltInOneOnce(t *testing.T) {
	table := NewTable[string]("own", "--own", "method").Add(Kind{Name: "admm"}, "ours").Add(Kind{Name: "led"}, "ours")
	table.Register(Kind{Name: "ad-mm", Options: []Option{{Name: "c", Default: "1"}}}, "theirs")
	if s, impl, err := table.Parse("admm"); err != nil || impl != "theirs" || s.String() != "ad-mm:c=1" || len(table.Names()) != 2 {
		t.Errorf("%v, %v, %v, among %v", s, impl, err, table.Names())
	}
	defer func() {
		if recover() == nil {
			t.Error("a second registration did not panic")
		}
	}()
	table.Register(Kind{Name: "admm"}, "again")
}
