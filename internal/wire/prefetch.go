package wire

import (
	"reflect"
	"unsafe"

	"github.com/gossiplab/gossiplab/internal/topology/graph"
)

// With fewer posts than this, they mostly stay in the processor's cache.
const manyPosts = 30_000

// Prefetch has the processor fetch what the nodes after this one will receive in lockstep, which
// otherwise is much of a large network's time. It changes nothing. A message is three pointers away,
// so each of the next three nodes gets one step nearer.
func Prefetch(g *graph.Graph, posts []*Post, node int) {
	if len(posts) < manyPosts || node+3 >= len(posts) {
		return
	}
	peers, _ := g.In.Of(node + 3)
	for _, j := range peers {
		prefetch(unsafe.Pointer(&posts[j]))
	}
	peers, _ = g.In.Of(node + 2)
	for _, j := range peers {
		prefetch(unsafe.Pointer(posts[j]))
	}
	peers, _ = g.In.Of(node + 1)
	for _, j := range peers {
		prefetch(reflect.ValueOf(posts[j].sent).UnsafePointer())
		prefetch(unsafe.Pointer(unsafe.SliceData(posts[j].Data)))
	}
}
