package algo

// forgetOption is taken by all that keep something for each peer, which would otherwise outlive that peer.
var forgetOption = Option{
	Name: "forget", Doc: "let go of a peer that has not been heard for this many rounds in a row; by default never",
	Min: 1, Max: 1e12, Whole: true,
}

// A silence counts, for each peer of a ledger, the rounds since a new message came from it. With a nil
// silence no peer is ever forgotten.
type silence struct {
	limit  float64
	rounds *Ledger
}

func newSilence(limit float64) *silence {
	if limit == 0 {
		return nil
	}
	return &silence{limit, NewLedger(1)}
}

// count takes in a round, and calls forget with the vector of each peer that has just been silent too long.
func (s *silence) count(in *Inbox, links *Ledger, forget func(vector []float64)) {
	if s == nil {
		return
	}
	for _, peer := range links.peers {
		s.rounds.Of(peer)[0]++
	}
	for l, message := range in.Data {
		if message != nil && !in.Seen[l] {
			s.rounds.Of(in.Peers[l])[0] = 0
		}
	}
	for i, peer := range links.peers {
		if s.rounds.Of(peer)[0] == s.limit {
			forget(links.vectors[i])
		}
	}
}

func (s *silence) hasForgotten(peer int32) bool { return s != nil && s.rounds.Of(peer)[0] >= s.limit }

// forgotten is how many peers are forgotten.
func (s *silence) forgotten() (count int) {
	if s == nil {
		return 0
	}
	for _, peer := range s.rounds.peers {
		if s.hasForgotten(peer) {
			count++
		}
	}
	return count
}

func (s *silence) state(state State) {
	if s != nil {
		s.rounds.State(state)
	}
}
