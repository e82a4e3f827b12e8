// Package zsock holds the listening ends of ZeroMQ sockets, made safe for a
// server that must keep running whatever its peers do.
//
// zmq4 speaks the protocol on each connection. Its own sockets are not used,
// because they allocate whatever a frame claims, let one silent peer block the
// others' handshakes, panic on a malformed one, and queue without a bound.
package zsock

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

const (
	maxPeers         = 256 // connections to one socket
	handshakeTimeout = 10 * time.Second
)

// A Config says how a socket treats its peers.
type Config struct {
	Type zmq4.SocketType
	// MaxMessage is the size in bytes of the largest message that is held in memory.
	MaxMessage int
	// Receive is called with each message, in order, on a goroutine that belongs to the peer.
	Receive func(p *Peer, frames [][]byte)
	// TooLarge is called in place of Receive for a message past MaxMessage, with
	// the frames that fit. It returns a writer for the bytes of the others, which
	// is closed after the last. If TooLarge is nil, the peer is cut off.
	TooLarge func(p *Peer, head [][]byte) io.WriteCloser
	// Refused is told why a peer was cut off.
	Refused func(error)
}

// A Socket accepts peers at one address.
type Socket struct {
	cfg      Config
	listener net.Listener

	mu     sync.Mutex
	conns  map[net.Conn]bool // every open connection; nil once closed
	peers  []*Peer           // those past the handshake, oldest first
	joined chan struct{}     // closed and replaced when peers grows
}

// Listen opens a socket at an address as net.Listen takes it.
func Listen(network, address string, cfg Config) (*Socket, error) {
	if network == "unix" {
		removeStaleSocket(address)
	}
	listener, err := net.Listen(network, address)
	if err != nil {
		return nil, err
	}
	s := &Socket{cfg: cfg, listener: listener, conns: map[net.Conn]bool{}, joined: make(chan struct{})}
	go s.accept()
	return s, nil
}

// removeStaleSocket removes the socket file that a killed process has left at
// path. It leaves alone a socket that is in use, and any other kind of file.
func removeStaleSocket(path string) {
	if info, err := os.Lstat(path); err != nil || info.Mode()&fs.ModeSocket == 0 {
		return
	}
	conn, err := net.Dial("unix", path)
	if err == nil {
		conn.Close()
		return
	}
	const windowsConnectionRefused = syscall.Errno(10061)
	if errors.Is(err, syscall.ECONNREFUSED) || errors.Is(err, windowsConnectionRefused) {
		_ = os.Remove(path) // if this fails, so does listening
	}
}

// Peers returns the connected peers, oldest first, and a channel that is closed when another joins.
func (s *Socket) Peers() ([]*Peer, <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.peers), s.joined
}

// Close gives queued messages until the deadline to leave, then ends every connection.
func (s *Socket) Close(deadline time.Time) {
	s.listener.Close()
	peers, _ := s.Peers()
	for _, p := range peers {
		p.flush(deadline)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for conn := range s.conns {
		conn.Close()
	}
	s.conns = nil
}

func (s *Socket) accept() {
	for {
		conn, err := s.listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return
		case err != nil:
			time.Sleep(50 * time.Millisecond) // most likely there is no free descriptor at the moment
		case !s.register(conn):
			conn.Close()
		default:
			go func() {
				defer s.forget(conn)
				if err := s.serve(conn); err != nil {
					s.cfg.Refused(err)
				}
			}()
		}
	}
}

func (s *Socket) register(conn net.Conn) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.conns == nil || len(s.conns) >= maxPeers {
		return false
	}
	s.conns[conn] = true
	return true
}

func (s *Socket) forget(conn net.Conn) {
	conn.Close()
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.conns, conn)
	s.peers = slices.DeleteFunc(s.peers, func(p *Peer) bool { return p.conn == conn })
}

// serve reads from conn until it ends. A peer that merely leaves is no error.
func (s *Socket) serve(conn net.Conn) error {
	_ = conn.SetDeadline(time.Now().Add(handshakeTimeout))
	limited := newLimitedConn(conn, s.cfg.MaxMessage)
	z, err := handshake(limited, s.cfg.Type)
	if err != nil {
		return err
	}
	_ = conn.SetDeadline(time.Time{})

	p := newPeer(limited, z)
	defer p.end()
	s.mu.Lock()
	s.peers = append(s.peers, p)
	close(s.joined)
	s.joined = make(chan struct{})
	s.mu.Unlock()

	for {
		msg, err := z.RecvMsg()
		switch {
		case err == nil:
			s.cfg.Receive(p, msg.Frames)
		case errors.Is(err, errTooLarge) && s.cfg.TooLarge != nil:
			rest := s.cfg.TooLarge(p, msg.Frames)
			if err := limited.skip(rest); err != nil {
				return err
			}
			rest.Close()
		case errors.Is(err, errTooLarge), errors.Is(err, errTooManyFrames):
			return limited.err
		default:
			return nil
		}
	}
}

func handshake(c *limitedConn, typ zmq4.SocketType) (z *zmq4.Conn, err error) {
	defer func() {
		if recover() != nil { // zmq4 trusts the lengths and the socket type in a greeting
			err = errors.New("malformed ZeroMQ handshake")
		}
	}()
	z, err = zmq4.Open(c, null.Security(), typ, nil, false, nil)
	if err != nil {
		return nil, fmt.Errorf("failed handshake: %w", err)
	}
	c.handshakeDone = true
	return z, nil
}
