package algo

// A ledger keeps one vector for each peer that a node has dealt with.
type ledger struct {
	width   int
	index   map[int32]int
	peers   []int32
	vectors [][]float64 // beyond len(peers), spare ones from before a reset
}

func newLedger(width int) *ledger { return &ledger{width: width, index: map[int32]int{}} }

// find returns the peer's vector, or nil if it has none.
func (l *ledger) find(peer int32) []float64 {
	if i, ok := l.index[peer]; ok {
		return l.vectors[i]
	}
	return nil
}

// of returns the peer's vector, which starts at zero.
func (l *ledger) of(peer int32) []float64 {
	if v := l.find(peer); v != nil {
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

func (l *ledger) reset() {
	clear(l.index)
	l.peers = l.peers[:0]
}

// state saves the ledger, or restores it into an empty one.
func (l *ledger) state(s State) {
	count := len(l.peers)
	s.Ints(&count)
	for i := range count {
		var peer int
		if i < len(l.peers) {
			peer = int(l.peers[i])
		}
		s.Ints(&peer)
		s.Vectors(l.of(int32(peer)))
	}
}
