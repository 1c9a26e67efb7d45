// Package wire is what the scheduler and the nodes say to each other: messages between
// neighbours, orders from the scheduler, and the model of time and faults that both obey.
package wire

// A Message is what one node sends to one neighbour. Nobody writes its Data while another can
// read it, so all who are sent the same share one copy.
type Message struct {
	Data    []float64 // nil if it is lost, when it tells only how long to wait
	Round   int64     // the number of the graph that it was sent on
	Sent    Time
	Arrival Time // when it arrives, or would have
}

// A Post is all that one node sends in one round. Its channel is a broadcast: the
// sender closes it once, and no neighbour's receive from it takes a lock.
type Post struct {
	sent chan struct{}
	data []float64
	each []Stamp // nil where all get all of data, at once
	at   Time
}

// A Stamp is one neighbour's part of a Post. It is small and has no pointer, since making and
// reading these is most of what a message costs.
type Stamp struct {
	Arrival    Time
	Start, End int32 // in the data; Start is negative if the message is lost
}

// Send gives the post to the neighbours, on a channel that has not been used.
func (p *Post) Send(on chan struct{}, data []float64, each []Stamp, at Time) {
	*p = Post{on, data, each, at}
	close(p.sent)
}

// Touch reads the post's channel, which has no room. To touch several before receiving from any
// lets the processor fetch them together.
func (p *Post) Touch() int { return cap(p.sent) }

// Receive waits until the post is sent, and returns its data if that is all there is to know.
func (p *Post) Receive() []float64 {
	select {
	case <-p.sent: // only a receive that cannot wait goes without the lock
	default:
		<-p.sent
	}
	if p.each != nil {
		return nil
	}
	return p.data
}

// Open sets m to the message on the l-th link of a post that has been received.
func (p *Post) Open(m *Message, l int, round int64) {
	s := p.each[l]
	if m.Data, m.Round, m.Sent, m.Arrival = nil, round, p.at, s.Arrival; s.Start >= 0 {
		m.Data = p.data[s.Start:s.End:s.End]
	}
}

// A Link joins a receiver to one sender's Post, where nodes are not in lockstep.
type Link struct {
	Post    *Post
	Round   int64
	From    int32
	Out, In int32 // its place among the sender's links of that round, and the receiver's
}

// A Depot has no job: messages that receivers hold are left to the garbage collector. The
// released node.Config names it.
type Depot struct{}
