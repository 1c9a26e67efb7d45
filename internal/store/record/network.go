package record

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
