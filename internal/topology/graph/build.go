package graph

// A Builder turns edge lists into Graphs, in time proportional to nodes plus edges. It keeps
// its scratch space between calls, so it serves one goroutine. The zero value is ready.
type Builder struct {
	// Directed reads each edge as one link, and implies Column.
	Directed bool
	// Column asks for the weights 1/(outdeg_j + 1) in place of Metropolis weights. Out and In
	// of an undirected graph still list the same peers.
	Column bool
	// Weights are used unless the weights are by column.
	Weights Weights

	senders, next []int32
}

// Build overwrites g, reusing the storage that this Builder gave it before. The edges may
// come in any order, but hold no self-loop and no repeat.
func (b *Builder) Build(g *Graph, nodes int, edges []Edge) {
	b.buildLists(g, nodes, edges)
	g.Edges, g.MaxIn = len(edges), 0
	for i := range nodes {
		g.MaxIn = max(g.MaxIn, int(g.In.Degree(int32(i))))
	}
	g.Self = Resize(g.Self, nodes)
	g.Out.Weight = Resize(g.Out.Weight, len(g.Out.Peer))
	switch {
	case b.Directed || b.Column:
		g.weighByColumn()
	case b.Weights.Rule == ByMetropolis: // the default has a loop of its own, for speed
		g.weighByMetropolis()
	default:
		g.weighBy(&b.Weights)
	}
}

// Degree is the number of node i's links.
func (a *Adjacency) Degree(i int32) int32 { return a.Start[i+1] - a.Start[i] }

// buildLists fills g's adjacency lists and slots. It needs no sort: visiting the receivers in order fills
// each sender's list in order, and visiting those lists in order does the same for the receivers' lists.
func (b *Builder) buildLists(g *Graph, nodes int, edges []Edge) {
	out, in := &g.Out, &g.In
	out.Start = Resize(out.Start, nodes+1)
	clear(out.Start)
	if b.Directed {
		in.Start = Resize(in.Start, nodes+1)
		clear(in.Start)
	} else {
		in.Start = out.Start
	}
	for _, e := range edges {
		out.Start[e.From+1]++
		in.Start[e.To+1]++
	}
	for i := range nodes {
		out.Start[i+1] += out.Start[i]
		if b.Directed {
			in.Start[i+1] += in.Start[i]
		}
	}

	links := int(out.Start[nodes])
	b.senders, b.next = Resize(b.senders, links), Resize(b.next, nodes)
	senders, next := b.senders, b.next
	copy(next, in.Start)
	for _, e := range edges {
		senders[next[e.To]] = e.From
		next[e.To]++
		if !b.Directed {
			senders[next[e.From]] = e.To
			next[e.From]++
		}
	}

	out.Peer, g.Slot = Resize(out.Peer, links), Resize(g.Slot, links)
	copy(next, out.Start)
	for to := range int32(nodes) {
		for _, from := range senders[in.Start[to]:in.Start[to+1]] {
			out.Peer[next[from]] = to
			next[from]++
		}
	}

	clear(next)
	for e, to := range out.Peer {
		g.Slot[e] = next[to]
		next[to]++
	}
	if !b.Directed {
		in.Peer = out.Peer
		return
	}
	in.Peer = Resize(in.Peer, links)
	for from := range int32(nodes) {
		for e := out.Start[from]; e < out.Start[from+1]; e++ {
			in.Peer[in.Start[out.Peer[e]]+g.Slot[e]] = from
		}
	}
}

func (g *Graph) weighByMetropolis() {
	g.In.Weight = g.Out.Weight
	for i := range g.Self {
		peers, weights := g.Out.Of(i)
		sum := 0.0
		for k, j := range peers {
			weights[k] = Metropolis(int32(len(peers)), g.Out.Degree(j))
			sum += weights[k]
		}
		g.Self[i] = 1 - sum
	}
}

func (g *Graph) weighByColumn() {
	for i := range g.Self {
		_, weights := g.Out.Of(i)
		g.Self[i] = Share(int32(len(weights)))
		for k := range weights {
			weights[k] = g.Self[i]
		}
	}
	g.In.Weight = Resize(g.In.Weight, len(g.In.Peer))
	for e, from := range g.In.Peer {
		g.In.Weight[e] = g.Self[from]
	}
}
