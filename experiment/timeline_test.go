package experiment

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// tracked runs one method into a folder, and reads its tracks and its lines of nodes.csv.
func tracked(t *testing.T, text string) (dir string, o Outcome, tracks []record.Track, nodes []record.NodeRow) {
	dir = t.TempDir()
	o = outcome(t, text+" out="+dir)
	var spans record.Spans
	if err := record.ReadJSON(filepath.Join(dir, record.SpansFile), &spans); err != nil {
		t.Fatal(err)
	}
	if err := record.ReadNodes(dir, func(r record.NodeRow) { nodes = append(nodes, r) }); err != nil {
		t.Fatal(err)
	}
	return dir, o, spans.Methods[0].Tracks, nodes
}

// Two nodes take 1 ms and 3 ms for a gradient, and a message takes 2 ms.
func TestATimelineWorkedByHand(t *testing.T) {
	_, _, tracks, nodes := tracked(t, "algo=dgd nodes=2 graph=complete iters=2 compute=1ms latency=2ms stragglers=fraction=0.5,slowdown=3")
	for i, track := range tracks {
		want, share := fmt.Sprintf("computing 0-1 -1, waiting 1-5 %d, computing 5-6 -1, waiting 6-8 %[1]d, ", 1-i), 6.0/8
		if nodes[i].Slowdown == 3 {
			want, share = fmt.Sprintf("computing 0-3 -1, computing 3-6 -1, waiting 6-8 %d, ", 1-i), 2.0/8
		}
		got := ""
		for _, s := range track.Spans {
			got += fmt.Sprintf("%s %g-%g %d, ", s.Activity, float64(s.Start)/1e6, float64(s.End)/1e6, s.For)
		}
		if got != want || !near(nodes[i].Waiting, share, 1e-15) {
			t.Errorf("node %d: %s and a waiting share of %g; want %s and %g", i, got, nodes[i].Waiting, want, share)
		}
	}
}

func TestSpansAddUpAndChangeNothing(t *testing.T) {
	for seed := range uint64(12) {
		random := rand.New(rand.NewPCG(seed, 9))
		text := fmt.Sprint("algo=daccgd:rounds=2 iters=5 timeline=true seed=", seed, randomFaults(random, pick(random, "sync", "deadline", "async")), " compute=uniform:min=0s,max=3ms")
		dir, o, tracks, nodes := tracked(t, text)
		var ends []int64
		for i, track := range tracks {
			var clock, waited int64
			for _, s := range track.Spans {
				clock += s.End - s.Start
				if s.Activity == record.Waiting {
					waited += s.End - s.Start
				}
			}
			ends = append(ends, clock)
			whole := nodes[i].Iterations < 6 // a track ends with round 12, which a fast node may pass under a deadline
			if clock != track.Spans[len(track.Spans)-1].End || whole && !near(float64(waited)/float64(clock), nodes[i].Waiting, 1e-12) {
				t.Errorf("%s: node %d waited %d of %d ns, but its share is %g", text, i, waited, clock, nodes[i].Waiting)
			}
		}
		want := []byte(record.TraceHeader)
		_, rows := run(t, text+" timeline=false") // with no folder, nothing is tracked
		for _, row := range rows {
			want = record.AppendRow(want, row)
		}
		got := []byte(read(t, dir, record.TraceFile))
		var timeline struct{ TraceEvents []map[string]any }
		err := json.Unmarshal([]byte(read(t, dir, record.TimelineFile)), &timeline)
		sameEnd := float64(slices.Max(ends))/1e9 == o.Time || strings.Contains(text, "deadline") // where nodes are in mid-iteration
		if !sameEnd || !bytes.Equal(got, want) || err != nil || len(timeline.TraceEvents) < 5*len(tracks) {
			t.Errorf("%s: the tracks end at %v and the run at %g; same trace: %t; %d events, %v", text, ends, o.Time, bytes.Equal(got, want), len(timeline.TraceEvents), err)
		}
	}
}
