package algo

// A Ledger keeps one vector for each peer that a node has dealt with. A method or consensus that
// has one says that it needs [PerPeer].
type Ledger struct {
	width   int
	index   map[int32]int
	peers   []int32
	vectors [][]float64 // beyond len(peers), spare ones from before a reset
	next    int         // the place after the one last asked for
}

// NewLedger returns an empty ledger for vectors of that width.
func NewLedger(width int) *Ledger { return &Ledger{width: width, index: map[int32]int{}} }

// Len is the number of peers.
func (l *Ledger) Len() int { return len(l.peers) }

// Find returns the peer's vector, or nil if it has none.
func (l *Ledger) Find(peer int32) []float64 {
	i, ok := l.next, true
	if i == len(l.peers) {
		i = 0
	}
	if i >= len(l.peers) || l.peers[i] != peer { // on a static graph they come in the same order
		i, ok = l.index[peer]
	}
	if !ok {
		return nil
	}
	l.next = i + 1
	return l.vectors[i]
}

// Of returns the peer's vector, which starts at zero.
func (l *Ledger) Of(peer int32) []float64 {
	if v := l.Find(peer); v != nil {
		return v
	}
	i := len(l.peers)
	if i == len(l.vectors) {
		l.vectors = append(l.vectors, make([]float64, l.width))
	}
	l.index[peer], l.peers = i, append(l.peers, peer)
	clear(l.vectors[i])
	return l.vectors[i]
}

// Reset forgets every peer.
func (l *Ledger) Reset() {
	clear(l.index)
	l.peers = l.peers[:0]
}

// State saves the ledger, or restores it into an empty one.
func (l *Ledger) State(s State) {
	count := len(l.peers)
	s.Ints(&count)
	for i := range count {
		var peer int
		if i < len(l.peers) {
			peer = int(l.peers[i])
		}
		s.Ints(&peer)
		s.Vectors(l.Of(int32(peer)))
	}
}
