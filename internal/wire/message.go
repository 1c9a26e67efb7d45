// Package wire is what the scheduler and the nodes say to each other: messages between
// neighbours, orders from the scheduler, and the model of time and faults that both obey.
package wire

// A Post is all that one node sends in one round. Its channel is a broadcast: the sender closes
// it once, and no neighbour's receive from it takes a lock. Nobody writes a Post while another can
// read it, so all who are sent the same share one copy.
type Post struct {
	sent   chan struct{}
	Data   []float64
	Stamps []Stamp // for each of the sender's links, until the round is over; nil where all get all of Data at once
	Round  int64   // the number of the graph that it was sent on
	Sent   Time
	From   int32
}

// A Stamp is one neighbour's message in a Post. Like a Link it has no more than four fields and four
// words, so that the compiler keeps it in registers: copying these is much of what a message costs.
type Stamp struct {
	Arrival Time // when it arrives, or would have
	Part
}

// A Part is a stretch of a Post's Data.
type Part struct{ Start, End int32 }

// Lost is the Part of a message that is lost, which tells only how long to wait.
var Lost = Part{Start: -1}

// Arrives reports whether there is a message, and it is not lost.
func (p Part) Arrives() bool { return p.Start >= 0 }

// Send gives the post to the neighbours, on a channel that has not been used.
func (p *Post) Send(on chan struct{}) {
	p.sent = on
	close(on)
}

// Touch reads the post's channel, which has no room. To touch several before receiving from any
// lets the processor fetch them together.
func (p *Post) Touch() int { return cap(p.sent) }

// Receive waits until the post is sent. Only then may its fields be read.
func (p *Post) Receive() {
	select {
	case <-p.sent: // only a receive that cannot wait goes without the lock
	default:
		<-p.sent
	}
}

// Open returns a part of the data, or nil if it does not arrive.
func (p *Post) Open(part Part) []float64 {
	if !part.Arrives() {
		return nil
	}
	return p.Data[part.Start:part.End:part.End]
}

// A Link joins a receiver to one sender's Post, where nodes are not in lockstep.
type Link struct {
	Post *Post
	Stamp
	In int32 // its place among the receiver's links of that round
}

// A Depot has no job: messages that receivers hold are left to the garbage collector. The
// released node.Config names it.
type Depot struct{}
