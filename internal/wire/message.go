// Package wire is what the scheduler and the nodes say to each other: messages between
// neighbours, orders from the scheduler, and the model of time and faults that both obey.
package wire

// A Message is what one node sends to one neighbour in one round. It is a value sent on the
// neighbour's channel, and there is no other way from one node to another.
type Message struct {
	// Data is shared by all who are sent the same numbers, and nobody writes it while a receiver
	// can read it. It is nil if the message is lost, or if the machine had nothing to say.
	Data    []float64
	Round   int64 // the number of the graph that it was sent on
	Sent    Time
	Arrival Time // when it arrives; with no Data, how long the receiver waits for it
	From    int32
	Link    int32 // the sender's place among the receiver's neighbours in that round
}

// HasData is false for a message that is lost or empty.
func (m *Message) HasData() bool { return m.Data != nil }

// A Depot has no job. The released node.Config names it.
type Depot struct{}
