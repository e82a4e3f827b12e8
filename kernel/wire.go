package kernel

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	protocolVersion = "5.4"
	delimiter       = "<IDS|MSG>"
	// maxMessage is the size in bytes of the largest message that the kernel reads.
	maxMessage = 32 << 20
)

// An object is the content of a message to send.
type object = map[string]any

type header struct {
	ID       string `json:"msg_id"`
	Type     string `json:"msg_type"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

// A message is one that arrived with a good signature.
type message struct {
	route     [][]byte // the frames before the delimiter, which a reply repeats
	kind      string
	rawHeader []byte // quoted whole, as the parent of all that answers it
	metadata  []byte
	content   []byte
}

// A wire signs and checks the messages of one kernel.
type wire struct {
	key     []byte
	hash    func() hash.Hash
	session string
	sent    atomic.Int64

	mu sync.Mutex
	// seen has the start of every good signature so far. Only holders of the
	// key make it grow, and forgetting one would let its message run again.
	seen map[[16]byte]bool
}

func newWire(c connection) *wire {
	return &wire{key: []byte(c.Key), hash: c.hash(), session: rand.Text(), seen: map[[16]byte]bool{}}
}

func (w *wire) sign(parts [][]byte) []byte {
	mac := hmac.New(w.hash, w.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return mac.Sum(nil)
}

// decode checks the signature before it parses anything.
func (w *wire) decode(frames [][]byte) (*message, error) {
	at := slices.IndexFunc(frames, func(f []byte) bool { return string(f) == delimiter })
	if at < 0 || len(frames) < at+6 {
		return nil, errors.New("it lacks the frames of a Jupyter message")
	}
	parts := frames[at+2 : at+6]
	signature := w.sign(parts)
	if !hmac.Equal(frames[at+1], hex.AppendEncode(nil, signature)) {
		return nil, errors.New("its signature is wrong")
	}
	for _, part := range parts {
		if !json.Valid(part) {
			return nil, errors.New("it is not JSON")
		}
	}
	var h struct {
		Type string `json:"msg_type"`
	}
	if json.Unmarshal(parts[0], &h) != nil || h.Type == "" {
		return nil, errors.New("its header has no msg_type")
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.seen[[16]byte(signature)] {
		return nil, errors.New("it repeats an earlier one")
	}
	w.seen[[16]byte(signature)] = true
	return &message{route: frames[:at], kind: h.Type, rawHeader: parts[0], metadata: parts[2], content: parts[3]}, nil
}

// encode makes the frames of a message. Parent may be nil.
func (w *wire) encode(route [][]byte, parent *message, kind string, content object) ([][]byte, error) {
	var body bytes.Buffer
	enc := json.NewEncoder(&body)
	enc.SetEscapeHTML(false)
	if err := enc.Encode(content); err != nil {
		return nil, fmt.Errorf("cannot send %s: %w", kind, err)
	}
	head, err := json.Marshal(header{
		ID:       fmt.Sprintf("%s_%d", w.session, w.sent.Add(1)),
		Type:     kind,
		Session:  w.session,
		Username: "kernel",
		Date:     time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"),
		Version:  protocolVersion,
	})
	if err != nil {
		return nil, err
	}
	parts := [][]byte{head, []byte("{}"), []byte("{}"), body.Bytes()}
	if parent != nil {
		parts[1] = parent.rawHeader
	}
	return slices.Concat(route, [][]byte{[]byte(delimiter), hex.AppendEncode(nil, w.sign(parts))}, parts), nil
}
