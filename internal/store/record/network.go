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
}

// A Frame is one round's graph.
type Frame struct {
	Round int      `json:"round"` // from 0
	Edges [][2]int `json:"edges"` // an undirected edge stands once
	// Positions are the shown nodes' places in the unit square, where the graph has any.
	Positions [][2]float64 `json:"positions,omitempty"`
}
