package zsock

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"net"
)

// The framing of ZMTP 3 (rfc.zeromq.org/spec/23).
const (
	greetingSize = 64
	flagMore     = 1 << 0
	flagLong     = 1 << 1
	flagCommand  = 1 << 2

	maxFrames    = 1024    // in one message
	maxHandshake = 8 << 10 // bytes
)

var errTooLarge = errors.New("message too large")

// A guard is a connection that reads each frame's header before zmq4 does, and
// fails where the message would pass the limit.
type guard struct {
	net.Conn
	in    *bufio.Reader
	out   *bufio.Writer // nil during the handshake, whose writes must leave at once
	limit uint64
	err   error

	shaken bool   // the handshake is over
	left   uint64 // bytes until the next frame's header
	size   uint64 // of the message's frames so far
	frames int
}

func newGuard(conn net.Conn, limit int) *guard {
	return &guard{Conn: conn, in: bufio.NewReader(conn), limit: uint64(limit), left: greetingSize}
}

func (g *guard) Write(p []byte) (int, error) {
	if g.out != nil {
		return g.out.Write(p)
	}
	return g.Conn.Write(p)
}

func (g *guard) Read(p []byte) (int, error) {
	for g.left == 0 && g.err == nil {
		g.err = g.nextFrame()
	}
	if g.err != nil {
		return 0, g.err
	}
	n, err := g.in.Read(p[:min(uint64(len(p)), g.left)])
	g.left -= uint64(n)
	return n, err
}

// nextFrame checks the header that comes next.
func (g *guard) nextFrame() error {
	header, err := g.in.Peek(2)
	if err != nil {
		return err
	}
	flags, size := header[0], uint64(header[1])
	if flags&flagLong != 0 {
		if header, err = g.in.Peek(9); err != nil {
			return err
		}
		size = binary.BigEndian.Uint64(header[1:])
	}
	limit := g.limit
	if !g.shaken {
		limit = maxHandshake
	}
	if size > limit-g.size {
		return fmt.Errorf("%w: the limit is %d bytes", errTooLarge, limit)
	}
	if g.shaken && flags&flagCommand != 0 {
		// ZMTP 3.0 has no commands after the handshake. Left to zmq4, a ping
		// would be answered in the middle of whatever is being written.
		_, err := g.in.Discard(len(header) + int(size))
		return err
	}
	g.left = uint64(len(header)) + size
	g.size += size
	if g.frames++; g.frames > maxFrames {
		return fmt.Errorf("%w: the limit is %d frames", errTooLarge, maxFrames)
	}
	if flags&flagMore == 0 {
		g.size, g.frames = 0, 0
	}
	return nil
}
