package kernel

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/lzwlab/lzwlab/internal/session"
	"github.com/lzwlab/lzwlab/kernel/internal/zsock"
)

func (k *kernel) takeInput(_ *zsock.Peer, m *message) {
	if m.kind != "input_reply" {
		return
	}
	select {
	case k.inputs <- m:
	default: // nobody asked
	}
}

// ask gets a line of input from the client that sent r.
func (k *kernel) ask(ctx context.Context, r *request, prompt session.Prompt) (string, error) {
	p, err := k.stdinPeer(ctx, r.peer.Identity)
	if err != nil {
		return "", err
	}
	select {
	case <-k.inputs: // the late answer to an interrupted question
	default:
	}
	k.send(p, r, "input_request", object{"prompt": prompt.Text, "password": prompt.Password})
	select {
	case m := <-k.inputs:
		var reply struct{ Value string }
		if err := m.parse(&reply); err != nil {
			k.out.show(session.Output{Kind: session.Stderr, Text: err.Error() + "\n"})
			return "", err
		}
		if reply.Value == "\x04" { // Ctrl-D
			return "", io.EOF
		}
		return reply.Value, nil
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// stdinPeer finds a client's stdin connection by the identity that it shares with its shell connection.
func (k *kernel) stdinPeer(ctx context.Context, identity string) (*zsock.Peer, error) {
	expired := time.After(10 * connectDelay)
	for {
		peers, joined := k.stdin.Peers()
		for _, p := range slices.Backward(peers) {
			if p.Identity == identity {
				return p, nil
			}
		}
		select {
		case <-joined:
		case <-expired:
			return nil, errors.New("the client has no stdin channel")
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}
