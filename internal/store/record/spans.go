package record

// Spans is spans.json: what the first nodes did in their first rounds, for the report's timeline.
// A run has it only if virtual time passes.
type Spans struct {
	Format  int           `json:"format"`
	Methods []MethodSpans `json:"methods"`
}

// MethodSpans has a track for each of the first nodes.
type MethodSpans struct {
	Method string  `json:"method"`
	Tracks []Track `json:"tracks"`
}

// A Track is one node's time from 0, in spans that follow one another without a break.
type Track struct {
	Node     int       `json:"node"`
	Name     string    `json:"name"`
	Spans    []Span    `json:"spans"`
	Messages []Message `json:"messages"` // that it sent to the other tracks' nodes
}

// An Activity is what a node does during a Span.
type Activity string

const (
	Computing Activity = "computing"
	Waiting   Activity = "waiting"   // for a message, in lockstep
	Listening Activity = "listening" // for one tick, under free and realtime timing
	Stopped   Activity = "stopped"   // by an event
)

// A Span's times are virtual nanoseconds.
type Span struct {
	Activity Activity `json:"activity"`
	Start    int64    `json:"start"`
	End      int64    `json:"end"`
	// For is the neighbour whose message a waiting node was the longest without, else −1.
	For int `json:"for"`
}

// A Message's times are virtual nanoseconds. A lost one has the time when it would have arrived.
type Message struct {
	To      int   `json:"to"`
	Round   int64 `json:"round"`
	Sent    int64 `json:"sent"`
	Arrival int64 `json:"arrival"`
	Lost    bool  `json:"lost,omitempty"`
}
