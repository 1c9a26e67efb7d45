package record

// Network describes the graph sequence and the conditions on its links.
type Network struct {
	Description string `json:"description"`      // the sequence, in words
	Conditions  string `json:"conditions"`       // timing, delays and faults, in words
	Digest      string `json:"digest,omitempty"` // of the graph, contacts, weights and delays read
	Static      bool   `json:"static"`
	Directed    bool   `json:"directed"`
	// Tau and Lambda are absent where the run had no need to work them out.
	Tau         int     `json:"tau,omitempty"`
	Lambda      float64 `json:"lambda,omitempty"`
	LambdaExact bool    `json:"lambda_exact"`
}

// Picture is network.json: the first few rounds of the graph sequence, for the report.
type Picture struct {
	Format   int     `json:"format"`
	Nodes    int     `json:"nodes"` // in the network
	Shown    int     `json:"shown"` // in the picture: the first so many, with the links among them
	Directed bool    `json:"directed"`
	Frames   []Frame `json:"frames"` // one for a static graph

	Stragglers Stragglers `json:"stragglers,omitzero"` // absent from earlier releases' files too
}

// Stragglers are the nodes that are slowed throughout a run.
type Stragglers struct {
	Count int         `json:"count"`
	First []Straggler `json:"first"` // at most 1,000, in order
}

// A Straggler is one of them.
type Straggler struct {
	Node int    `json:"node"`
	Name string `json:"name"`
}

// AddStraggler counts a straggler, and lists it if there is room.
func AddStraggler(all *Stragglers, s Straggler) {
	const mostListed = 1000
	all.Count++
	if len(all.First) < mostListed {
		all.First = append(all.First, s)
	}
}

// A Frame is one round's graph.
type Frame struct {
	Round int      `json:"round"` // from 0
	Edges [][2]int `json:"edges"` // an undirected edge stands once
	// Positions are the shown nodes' places in the unit square, where the graph has any.
	Positions [][2]float64 `json:"positions,omitempty"`
}
