package zsock

import (
	"bufio"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

const (
	// Past waitLimit bytes, Offer waits for the peer to read. A peer that does not
	// misses what is offered past dropLimit, and is cut off past disconnectLimit.
	waitLimit       = 8 << 20
	dropLimit       = 64 << 20
	disconnectLimit = 256 << 20
	// queueOverhead is what a queued message counts for beyond its frames.
	queueOverhead = 256
)

// stallTimeout is how long Offer waits on a peer that reads nothing.
var stallTimeout = 5 * time.Second

// A Peer is one connection to a Socket. Messages leave in the order given.
type Peer struct {
	// Identity is the name that the peer gave itself, if any.
	Identity string

	conn net.Conn

	mu         sync.Mutex
	queue      []outgoing
	queued     int  // the cost of queue and of the message being written
	stalled    bool // it has read nothing for stallTimeout
	missing    bool // the last offer was dropped
	ended      bool
	subscribed bool
	changed    chan struct{} // closed and replaced when the fields above change
}

// An outgoing is a message, or else the whole frame of a command.
type outgoing struct {
	frames  [][]byte
	command []byte
}

func newPeer(c *limitedConn, z *zmq4.Conn) *Peer {
	p := &Peer{Identity: z.Peer.Meta["Identity"], conn: c.Conn, changed: make(chan struct{})}
	c.out = bufio.NewWriterSize(c.Conn, 16<<10)
	c.onPing = p.pong
	go p.write(z, c.out)
	return p
}

// Send queues a message without waiting.
func (p *Peer) Send(frames [][]byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.enqueue(outgoing{frames: frames})
}

// Subscribe marks the peer as a listener and queues its greeting, in one step:
// the greeting comes first, and a peer that has read it misses nothing after.
func (p *Peer) Subscribe(greeting [][]byte) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.subscribed = true
	if greeting != nil {
		p.enqueue(outgoing{frames: greeting})
	}
}

// Subscribed reports whether Subscribe has been called.
func (p *Peer) Subscribed() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.subscribed
}

// pong queues the answer to a PING.
func (p *Peer) pong(context []byte) {
	body := append([]byte("\x04PONG"), context...)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.enqueue(outgoing{command: append([]byte{flagCommand, byte(len(body))}, body...)})
}

func (p *Peer) enqueue(m outgoing) {
	if p.ended {
		return
	}
	if p.queued > disconnectLimit {
		p.conn.Close()
		return
	}
	p.queue = append(p.queue, m)
	p.queued += cost(m.frames)
	p.broadcast()
}

// Offer queues a message once the peer has caught up, so that a slow reader
// slows the sender. One that has stopped reading delays nobody, and in the
// end misses messages. Offer reports whether this is the first of such a gap.
func (p *Peer) Offer(frames [][]byte) (gap bool) {
	p.mu.Lock()
	for p.queued > waitLimit && !p.stalled && !p.ended {
		p.stalled = !p.wait(time.Now().Add(stallTimeout))
	}
	missed := p.stalled && p.queued > dropLimit
	gap, p.missing = missed && !p.missing, missed
	p.mu.Unlock()
	if !missed {
		p.Send(frames)
	}
	return gap
}

// Echo sends a message back to the peer that it came from.
func Echo(p *Peer, frames [][]byte) { p.Offer(frames) }

func (p *Peer) flush(deadline time.Time) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.queued > 0 && !p.ended {
		if !p.wait(deadline) {
			return
		}
	}
}

func (p *Peer) end() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.ended, p.queue = true, nil
	p.broadcast()
}

func (p *Peer) write(z *zmq4.Conn, out *bufio.Writer) {
	defer p.conn.Close()
	defer p.end()
	for {
		p.mu.Lock()
		for len(p.queue) == 0 && !p.ended {
			p.wait(time.Time{})
		}
		if p.ended {
			p.mu.Unlock()
			return
		}
		m := p.queue[0]
		p.queue[0], p.queue = outgoing{}, p.queue[1:]
		last := len(p.queue) == 0
		p.mu.Unlock()

		var err error
		if m.command != nil {
			_, err = out.Write(m.command)
		} else {
			err = z.SendMsg(zmq4.NewMsgFrom(m.frames...))
		}
		if err != nil || last && out.Flush() != nil {
			return
		}

		p.mu.Lock()
		p.queued -= cost(m.frames)
		p.stalled = false
		p.broadcast()
		p.mu.Unlock()
	}
}

// wait releases p.mu until something changes, and reports whether that came before the deadline, if any.
func (p *Peer) wait(deadline time.Time) bool {
	changed := p.changed
	p.mu.Unlock()
	defer p.mu.Lock()
	var expired <-chan time.Time
	if !deadline.IsZero() {
		expired = time.After(time.Until(deadline))
	}
	select {
	case <-changed:
		return true
	case <-expired:
		return false
	}
}

func (p *Peer) broadcast() {
	close(p.changed)
	p.changed = make(chan struct{})
}

func cost(frames [][]byte) int {
	n := queueOverhead
	for _, f := range frames {
		n += len(f)
	}
	return n
}
