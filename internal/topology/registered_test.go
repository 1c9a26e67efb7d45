package topology

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

func init() {
	Register(Topology{Name: "test-tree", Random: true, Edges: func(d Draw, link func(from, to int)) {
		for i := 1; i < d.Nodes; i++ {
			parent := d.Rand.IntN(i)
			link(i, parent)
			link(parent, i)
			link(i, i)
		}
	}})
	Register(Topology{
		Name: "test-baton", Changing: true, Options: map[string]float64{"stray": -1, "panic": -1},
		Edges: func(d Draw, link func(from, to int)) {
			switch float64(d.Round) {
			case d.Options["stray"]:
				link(0, d.Nodes)
			case d.Options["panic"]:
				panic("dropped it")
			}
			i := int(d.Round % int64(d.Nodes))
			link(i, (i+1)%d.Nodes)
		},
	})
}

func TestARandomTopologyObeysDynamics(t *testing.T) {
	for change, same := range map[string]bool{"": false, "static": true, "resample:every=2": true, "matching": false} {
		s := sequenceOf(t, Config{Graph: "test-tree", Dynamics: change})
		if slices.Equal(edgesOf(t, s, 0), edgesOf(t, s, 1)) != same || !(mixingOf(t, s).Lambda > 0) {
			t.Errorf("dynamics %q", change)
		}
		if err := checkWeights(graphAt(t, NewCursor(s, false), 3), false, false); err != nil {
			t.Error(err)
		}
	}
}

func TestAChangingTopologyFollowsTheRound(t *testing.T) {
	s := sequenceOf(t, Config{Nodes: 5, Graph: "test-baton", Directed: true})
	if got := fmt.Sprint(edgesOf(t, s, 1_000_004)); got != "[{4 0}]" {
		t.Errorf("got %s", got)
	}
	if f := s.Facts(); f.Graph != "test-baton:panic=-1,stray=-1" || f.Dynamics != "" || f.Period != 0 || mixingOf(t, s).Tau < 5 {
		t.Errorf("%+v, %+v", f, mixingOf(t, s))
	}
	if _, err := NewSequence(t.Context(), Config{Graph: "test-baton", Dynamics: "static"}); !usage.Is(err) {
		t.Errorf("with --dynamics: %v", err)
	}
}

func TestAFaultyTopologyGivesAnError(t *testing.T) {
	for option, want := range map[string]string{"stray": "links 0 to 5, but the nodes are 0 to 4", "panic": "dropped it"} {
		if _, err := NewSequence(t.Context(), Config{Nodes: 5, Graph: "test-baton:" + option + "=0"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s at once: %v", option, err)
		}
		cursor := NewCursor(sequenceOf(t, Config{Nodes: 5, Graph: "test-baton:" + option + "=50"}), false)
		if _, err := cursor.At(50); err == nil || !strings.Contains(err.Error(), "round 50: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s later: %v", option, err)
		}
	}
}
