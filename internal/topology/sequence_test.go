package topology

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

func TestRefusalsNameTheCause(t *testing.T) {
	line, apart := textFile(t, "line.txt", "a b\nb c\n"), textFile(t, "apart.txt", "a b\nb c\nd e\n")
	contacts := textFile(t, "contacts.txt", "t i j\n1 a b\n2 b c\n3 d e\n")
	for _, c := range []struct {
		Config
		want string
	}{
		{Config{Nodes: -1}, "--nodes must be"},
		{Config{Graph: "ring", GraphFile: line}, "--graph and --graph-file"},
		{Config{Graph: "ring", Contacts: contacts}, "--graph and --contacts"},
		{Config{GraphFile: line, Contacts: contacts}, "--graph-file and --contacts"},
		{Config{Contacts: contacts, Dynamics: "static"}, "--dynamics has no meaning with --contacts"},
		{Config{Slot: "60"}, "--slot"},
		{Config{ContactColumns: "ijt"}, "--contact-columns"},
		{Config{Graph: "rign"}, `did you mean "ring"`},
		{Config{Dynamics: "dropout:p=1"}, "below 1"},
		{Config{Churn: "up=0.5"}, "--churn: up must be a number from 1 to 1000000"},
		{Config{Churn: "dwn=3"}, `did you mean "down"`},
		{Config{Graph: "ring", Dynamics: "mobility"}, "those of --graph ring have no positions"},
		{Config{GraphFile: line, Dynamics: "mobility"}, "no positions"},
		{Config{Graph: "star", Directed: true}, "star has no one-way form"},
		{Config{Graph: "regular:degree=20"}, "below the number of nodes, 20"},
		{Config{Graph: "regular:degree=3", Nodes: 7}, "no graph has 7 nodes of degree 3"},
		{Config{Graph: "small-world:degree=3"}, "must be even"},
		{Config{Graph: "grid:columns=21"}, "at most the number of nodes"},
		{Config{GraphFile: line, Nodes: 20}, "--nodes is 20, but " + line + " has 3 nodes"},
		{Config{GraphFile: apart}, "never connects: it has 2 parts, of 3 and 2 nodes"},
		{Config{Contacts: contacts}, "2 parts, of 3 and 2 nodes"},
		{Config{GraphFile: line, Directed: true}, "3 strongly connected parts, of 1, 1 and 1 nodes"},
		{Config{Graph: "regular:degree=1", Dynamics: "static", Nodes: 4}, "none of 1000 draws is connected, and the last has 2 parts, of 2 and 2 nodes; raise degree="},
		{Config{Graph: "geometric:radius=1e-9"}, "its first 10000 graphs together have 20 parts"},
		{Config{Graph: "erdos-renyi:p=1e-300", Directed: true}, "never connects"},
		{Config{Dynamics: "mobility:speed=1e-12", Graph: "geometric:radius=0.1"}, "never connects"},
		{Config{Graph: "complete", Nodes: 100_000}, "5000 million edges"},
		{Config{Graph: "geometric:radius=0.68", Nodes: 100_000}, "million edges"},
	} {
		_, err := NewSequence(t.Context(), c.Config)
		if !usage.Is(err) || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestDrawingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, change := range []string{"static", "resample"} {
		if _, err := NewSequence(ctx, Config{Dynamics: change}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", change, err)
		}
	}
}

func TestContactsReplayInALoop(t *testing.T) {
	s := sequenceOf(t, Config{Contacts: textFile(t, "c.txt", "t i j\n5 a b\n5 b a\n9 b c\n9 c c\n")})
	if f := s.Facts(); f.Period != 2 || f.Static || !slices.Equal(f.Names, []string{"a", "b", "c"}) || f.Graph+f.Dynamics != "" {
		t.Errorf("%+v", f)
	}
	for round := range int32(5) {
		if got := edgesOf(t, s, int64(round)); !slices.Equal(got, []graph.Edge{{From: round % 2, To: round%2 + 1}}) {
			t.Errorf("round %d: %v", round, got)
		}
		if err := checkWeights(graphAt(t, NewCursor(s, false), int64(round)), false, false); err != nil {
			t.Error(err)
		}
	}
}

func TestOneGraphIsStaticHoweverItIsWritten(t *testing.T) {
	facts := func(c Config) graph.Facts { return sequenceOf(t, c).Facts() }
	clean := facts(Config{GraphFile: textFile(t, "a.txt", "0 1\n1 2\n")})
	messy := facts(Config{GraphFile: textFile(t, "b.txt", "30 20 {}\r\n20 10 {}\r\n10 20 {}\r\n10 10 {}"), Dynamics: "resample"})
	other := facts(Config{GraphFile: textFile(t, "c.txt", "0 1\n0 2\n")})
	if clean.Digest != messy.Digest || clean.Digest == other.Digest || !clean.Static || !messy.Static || len(messy.Notes) == 0 {
		t.Errorf("%+v\n%+v\n%+v", clean, messy, other)
	}
	if f := facts(Config{Contacts: textFile(t, "d.txt", "t i j\n1 a b\n1 b c\n2 c b\n2 a b\n")}); !f.Static || f.Period != 1 {
		t.Errorf("%+v", f)
	}
}

func TestLinksIsAboutRight(t *testing.T) {
	everySequence(t, []int{100}, func(c Config, s *Sequence) {
		got := float64(len(graphAt(t, NewCursor(s, false), 0).Out.Peer))
		if ratio := float64(s.Facts().Links) / got; ratio < 0.7 || ratio > 1.4 && c.Dynamics != "matching" {
			t.Errorf("%+v: Links is %d, and a round has %v", c, s.Facts().Links, got)
		}
	})
}

func TestPictureShowsTheFirstRoundsOfTheFirstNodes(t *testing.T) {
	for _, c := range []struct {
		Config
		frames, shown int
	}{
		{Config{}, 4, 20},
		{Config{Graph: "geometric:radius=0.28", Dynamics: "static"}, 1, 20},
		{Config{Nodes: 500, Dynamics: "mobility", Churn: "up=5,down=5"}, 4, 200},
		{Config{Nodes: 300, Graph: "complete"}, 1, 89},
	} {
		s := sequenceOf(t, c.Config)
		p := s.Picture()
		if len(p.Frames) != c.frames || p.Shown != c.shown {
			t.Fatalf("%+v: %d frames of %d nodes", c, len(p.Frames), p.Shown)
		}
		for _, frame := range p.Frames {
			var want [][2]int
			for _, e := range edgesOf(t, s, int64(frame.Round)) {
				if int(e.To) < p.Shown {
					want = append(want, [2]int{int(e.From), int(e.To)})
				}
			}
			if !slices.Equal(frame.Edges, want) {
				t.Errorf("%+v: round %d has other edges", c, frame.Round)
			}
			if chosen, _, _ := graphs.Parse(s.Facts().Graph); chosen.Takes("radius") {
				for _, e := range frame.Edges {
					if a, b := frame.Positions[e[0]], frame.Positions[e[1]]; math.Hypot(a[0]-b[0], a[1]-b[1]) > chosen.Float("radius") {
						t.Fatalf("%+v: the edge %v is longer than the radius", c, e)
					}
				}
			}
		}
	}
}
