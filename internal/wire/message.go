// Package wire is what the scheduler and the nodes say to each other: messages between
// neighbours, orders from the scheduler, and the model of time and faults that both obey.
package wire

// A Message is what one node sends to one neighbour. Nobody writes its Data while another can
// read it, so all who are sent the same share one copy.
type Message struct {
	Data    []float64 // nil where the sender had nothing for this neighbour; it is then Lost too
	Round   int64     // the number of the graph that it was sent on
	Sent    Time
	Arrival Time // when it arrives, or would have
	From    int32
	Lost    bool // it tells only how long to wait; its data is not to be read
}

// A Post is all that one node sends in one round. Its channel is a broadcast: the
// sender closes it once, and no neighbour's receive from it takes a lock.
type Post struct {
	sent chan struct{}
	all  []float64
	each []Message
	_    [8]byte // a cache line for each
}

// Send gives the neighbours all, where that is all they need to know, or else each its message.
func (p *Post) Send(all []float64, each []Message) {
	p.sent, p.all, p.each = make(chan struct{}), all, each
	close(p.sent)
}

// Receive returns what Send was given.
func (p *Post) Receive() (all []float64, each []Message) {
	select {
	case <-p.sent: // only a receive that cannot wait goes without the lock
	default:
		<-p.sent
	}
	return p.all, p.each
}

// A Link joins a receiver to one sender's Post, where nodes are not in lockstep.
type Link struct {
	Post    *Post
	Out, In int32 // its place among the sender's links of that round, and the receiver's
}

// A Depot has no job: messages that receivers hold are left to the garbage collector. The
// released node.Config names it.
type Depot struct{}
