package graphfile

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/input/text"
	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

// valuesIn lists a file's values off the diagonal by the nodes' names, with delays in milliseconds.
func valuesIn(t *testing.T, content string, q Quantity) (string, error) {
	f, err := parseGraph(t.Context(), &text.File{Content: content}, GraphOptions{Wanted: q, Directed: q == Delays})
	if err != nil {
		return "", err
	}
	names := f.Names
	if f.Labels != nil {
		names = f.Labels
	} else if f.Unnamed {
		names = []string{"a", "b", "c"}
	}
	var values []string
	for _, v := range f.Values {
		if q == Delays {
			v.Value /= 1e6
		}
		if v.From != v.To {
			values = append(values, fmt.Sprint(names[v.From], names[v.To], "=", v.Value))
		}
	}
	slices.Sort(values)
	return strings.Join(values, " "), nil
}

func TestDelaysObeyWhatTheFileSays(t *testing.T) {
	const micros, seconds, trips = "a,b,2000\nb,c,500\n", "a,b,0.002\nb,c,0.0005\n", "a,b,4\nb,c,1\n"
	const matrix, plain = "a,0,2000,0\nb,0,0,500\nc,0,0,0\n", "a,b,2\nb,c,0.5\n"
	const nodes = `node [ id 0 label "a" ] node [ id 1 label "b" ] node [ id 2 label "c" ] `
	blanks := strings.NewReplacer(",", " ").Replace
	for _, content := range []string{
		"from,to,latencyMicros\n" + micros,
		"from,to,DELAY_US\n" + micros,
		"from,to,Delay [µsec]\n" + micros,
		"from,to,delay in micro-seconds\n" + micros,
		"from,to,avg_us\n" + micros,
		"from,to,delay (s)\n" + seconds,
		"from,to,delaysec\n" + seconds,
		"from,to,DelayInSeconds\n" + seconds,
		"from,to,delay\n,,[us]\n" + micros,
		"from,to,minrtt\n" + trips,
		"from,to,2-way delay\n" + trips,
		"dstRegion,srcRegion,delay\nb,a,2\nc,b,0.5\n",
		"to\\from,a,b,c\na,0,0,0\nb,2,0,0\nc,0,0.5,0\n",
		"delayUS,a,b,c\n" + matrix,
		",a,b,c\n,us,us,us\n" + matrix,
		"Delays in seconds\nfrom,to,delay\n" + seconds,
		"# unit: us\n" + micros,
		"Bob's second run between US regions, every 10 s\nfrom,to,delay\n" + plain,
		"# Measured by us\n" + plain,
		"from to delay bandwidth\na b 2 100\nb c 0.5 100\n",
		"from,to,min_rtt\n" + trips,
		"from,to,RoundTripTime\n" + trips,
		"from,to,RTT/2\n" + plain,
		"Round-trip times\nfrom,to,ping\n" + trips,
		"from to delay (us)\n" + blanks(micros),
		"from to delay in us\n" + blanks(micros),
		"# i j delay [us]\n" + blanks(micros),
		"unit,from,to,delay\nus,a,b,2000\ns,b,c,0.0005\n",
		"jitter_ms,delay,To,From\n9,2,b,a\n9,0.5,c,b\n",
		"from,to,timestamp_ms,avg\na,b,1714557600000,2\nb,c,1714557600000,0.5\n",
		"from,to,delay\n" + plain + "a,c,-1\nc,a,x\nb,a,—\n",
		"from;to;delay\na;b;2,000\nb;c;0,5\n",
		"from\tto\tdelay\tloss\na\tb\t2\t9\na\tc\t\t9\nb\tc\t0.5\t9\n",
		"delay [us] to from\n2000 b a\n500 c b\n",
		"us,a,b,c\n" + matrix,
		"latency_us,A,B,C\n" + matrix,
		",a (us),b (us),c (us)\n" + matrix,
		"from \\ to (us) a b c\n" + blanks(matrix),
		"All the delays are given in microseconds\na b c\n" + blanks(matrix),
		"delay in us\n0 2000 0\n0 0 500\n0 0 0\n",
		"0ms 2ms -\n- 0ms 500us\n- - 0ms\n",
		"# microseconds\n0 2000 0\n0 0 500\n0 0 0\n",
		"RTT (ms),a,b,c\na,x,4,x\nb,x,x,1\nc,x,x,x\n",
		"site,c,b,d\nb,0.5,-,-\na,-,2,-\nc,-,-,-\n",
		"c,b,a,site,remark\n0,2,0,a,ok\n0.5,0,0,b,ok\n0,0,0,c,ok\n",
		",a,b,c\n0,0,2,0\n1,0,0,0.5\n2,0,0,0\n",
		"# Delays in us\n\n| | a | b | c |\n|:--|--:|--:|--:|\n| **a** | | 2000 | |\n| **b** | | | 500 |\n| **c** | | | |\n",
		"a b {'rtt': 4, 'weight': 9}\nb c {'weight': 9, 'rtt': 1}\n",
		`graph [ unit "us" ` + nodes + "edge [ source 0 target 1 delay 2000 ] edge [ source 1 target 2 delay 500 ] ]",
		"graph [ " + nodes + "edge [ source 0 target 1 latencyUs 2000 ] edge [ source 1 target 2 latencyUs 500 ] ]",
		`digraph { label="delays in us"; edge [delay=500]; a -> b [delay=2000]; b -> c }`,
		`<graphml><key id="n" for="node" attr.name="label"/><key id="d" for="edge" attr.name="rtt"/><graph>
		<node id="0"><data key="n">a</data></node><node id="1"><data key="n">b</data></node><node id="2"><data key="n">c</data></node>
		<edge source="0" target="1"><data key="d">4</data></edge><edge source="1" target="2"><data key="d">1</data></edge></graph></graphml>`,
	} {
		if got, err := valuesIn(t, content, Delays); err != nil || strings.ToLower(got) != "ab=2 bc=0.5" {
			t.Errorf("%q: got %s, %v", content, got, err)
		}
	}
	for content, want := range map[string]string{
		"from,to,distance_km\n" + plain:                  "distance_km",
		"from,to,Gbit/s\n" + plain:                       "Gbit",
		"from,to,cost ($)\n" + plain:                     "$",
		"jitter_ms,a,b,c\n" + matrix:                     "corner",
		"from,to,delay_ticks\n" + plain:                  "ticks",
		"from,to,delay (fortnights)\n" + plain:           "fortnights",
		"from,to,delay (10 us)\n" + plain:                "multiple",
		"from,to,ping\n" + plain:                         "one-way",
		"from,to,timestamp\n" + plain:                    "timestamp",
		"from,to,time\na,b,1714557600\nb,c,1714557601\n": "timestamp",
		"from,to,min,avg\na,b,1,2\nb,c,1,2\n":            `"avg"`,
		"Delays in s\nfrom,to,delay_ms\n" + plain:        "two units",
		"One-way\nfrom,to,rtt\n" + plain:                 "both",
		"a b 5 km\nb c 7 km\n":                           "5km",
		"from;to;delay\na;b;24.250\nb;c;1.500\n":         "24.250",
		";a;b\na;0;24.250\nb;1.500;0\n":                  "24.250",
		",a (us),b (ms),c (us)\n" + matrix:               "two units",
		"km,a,b,c\n" + matrix:                            `"km"`,
		"Distances between sites\n,a,b,c\n" + matrix:     "Distances",
		",p,q,r\na,1,2,3\nb,4,5,6\nc,7,8,9\n":            "no name in common",
		"0\n5 0\n7 3 0\n2 4 6 0\n":                       "triangle",
		"a b {'delay': 1}\nb c {'weight': 2}\n":          `"weight"`,
		"digraph { a -> b [delay=5]; unit=us }":          "after the edges",
	} {
		_, err := valuesIn(t, content, Delays)
		texttest.Refused(t, err, want)
	}
}

func TestNodesMayBeNamedLikeUnits(t *testing.T) {
	const rows = "0 2 0 0\n0 0 0 0\n0 0 0 0\n0 0 3 0\n"
	for _, q := range []Quantity{Weights, Delays} {
		if got, err := valuesIn(t, "eu jp ca us\n"+rows, q); err != nil || got != "eujp=2 usca=3" {
			t.Errorf("%ss: got %s, %v", q, got, err)
		}
	}
	if got, err := valuesIn(t, "# eu,jp,ca,us\n"+strings.ReplaceAll(rows, " ", ","), Delays); err != nil || got != "eujp=2 usca=3" {
		t.Errorf("under a comment: got %s, %v", got, err)
	}
}

func TestWeightsAsPeopleAndSolversWriteThem(t *testing.T) {
	for _, content := range []string{
		"3/4 1/4 0\n1/4 1/4 1/2\n0 1/2 1/2\n",
		",a,b,c\na,3/4,1/4,0\nb,1/4,1/4,1/2\nc,0,1/2,1/2\n",
		"0.75 0.25 2e-9\n0.25 0.25 0.5\n-1e-10 0.5 0.5\n",
		"a b 1/4\nb a 1/4\nb c 1/2\nc b 1/2\n",
	} {
		if got, err := valuesIn(t, content, Weights); err != nil || got != "ab=0.25 ba=0.25 bc=0.5 cb=0.5" {
			t.Errorf("%q: got %s, %v", content, got, err)
		}
	}
	wantGraph(t, "0.75 0.25 2e-9\n0.25 0.25 0.5\n2e-9 0.5 0.5\n", false, "[0 1 2] [[{0 1} {1 2}]]")
	wantGraph(t, "0 1e-12 0\n1e-12 0 2e-12\n0 2e-12 0\n", false, "[0 1 2] [[{0 1} {1 2}]]") // These are gains, not dust.
	wantGraph(t, "i j weight\n0 0 .5\n0 1 .5\n1 0 .5\n1 2 .5\n2 1 .5\n2 2 .5\n0 2 1e-9", false, "[0 1 2] [[{0 1} {1 2}]]")
	for content, want := range map[string]string{
		"0.75,,\n0.25,0.25,\n0,0.5,0.5\n":    "triangle",
		"from,to,distance\na,b,0.1\nb,c,0.2": "distance",
		"a b 1/0\nb c 1/2":                   "1/0",
	} {
		_, err := valuesIn(t, content, Weights)
		texttest.Refused(t, err, want)
	}
}

func TestAttributesInBracesAreNoContacts(t *testing.T) {
	for _, content := range []string{"1 2 {'time': 200}\n2 3 {'time': 300}", "1 2 0 {'t': 200}\n2 3 0 {'t': 300}"} {
		_, err := ReadContacts(t.Context(), texttest.File(t, content), ContactOptions{})
		texttest.Refused(t, err, "braces")
	}
}

func TestNumPyArraysAsNetworks(t *testing.T) {
	const folder = "../text/testdata/"
	f, err := ReadGraph(t.Context(), folder+"rtt.npz", GraphOptions{Wanted: Delays, Directed: true})
	if err != nil || !slices.Equal(f.Values, []Value{{Edge{0, 1}, 2e6, 1}, {Edge{1, 2}, 5e5, 2}}) {
		t.Errorf("got %v, %v", f, err)
	}
	for name, want := range map[string]string{"labelled.npz": "--data", "bool.npy": "2 × 3"} {
		_, err := ReadGraph(t.Context(), folder+name, GraphOptions{})
		texttest.Refused(t, err, want)
	}
}

var mutations = flag.Int("mutations", 500, "the damaged files to read")

func TestDamagedFilesAreReadOrRefused(t *testing.T) {
	seeds := append([]string{
		"Delays in us\nto\\from,a,b,c\n,us,us,us\na,0,2,x\nb,2,0,1/3\nc,-,1,0\n",
		",site,a,b,note\n0,a,0,2 ms,ok\n1,b,2,0,ok\n",
		"# a b c d\n0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n",
		"| t | i | j |\n|---|---|---|\n| 1 | a | b |\n| 2 | b | c |\n",
		"from to delay in us\n0 1 2\n1 2 3\n",
		"time_ms,src,dst\n0,1,2\n5,2,3\n9,3,1\n",
	}, valued...)
	pieces := regexp.MustCompile(`(?s)\w+|.`)
	draw := rand.New(rand.NewPCG(1, 2))
	pick := func() []string { return pieces.FindAllString(seeds[draw.IntN(len(seeds))], -1) }
	for range *mutations {
		parts, donor := pick(), pick()
		for range 1 + draw.IntN(4) {
			at, from := draw.IntN(len(parts)+1), draw.IntN(len(donor))
			parts = slices.Replace(parts, at, min(at+draw.IntN(6), len(parts)), donor[from:min(from+draw.IntN(4), len(donor))]...)
		}
		content := strings.Join(parts, "")
		for _, q := range []Quantity{NoValues, Weights, Delays} {
			fuzzRead(t, content, true, func(f *text.File) (*File, error) {
				return parseGraph(t.Context(), f, GraphOptions{Directed: true, Wanted: q})
			})
		}
		fuzzRead(t, content, false, func(f *text.File) (*File, error) { return parseContacts(t.Context(), f, ContactOptions{Slot: "1s"}) })
	}
}
