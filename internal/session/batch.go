package session

import (
	"strings"
	"time"

	"github.com/lzwlab/lzwlab/internal/session/wire"
)

const (
	// A batch of text is passed on when it is this old or this large.
	batchTime = 20 * time.Millisecond
	batchSize = 64 << 10

	// A turn from one stream to the other ends a batch too, but a flood that
	// takes turns would swamp a front end with a message a line. So only this
	// many turns in a row do, and one more for each turnTime that has passed.
	maxTurns = 500
	turnTime = 10 * time.Millisecond
)

// A batch gathers text. Once the turns are spent it gathers both streams at
// once, each in its own order.
type batch struct {
	events chan<- wire.Event
	text   [2]strings.Builder // by Kind
	first  Kind
	due    <-chan time.Time // nil if it is empty
	paidTo time.Time        // when the turns taken so far will have been earned
}

func (b *batch) add(kind Kind, text string) {
	if text == "" {
		return
	}
	if b.due != nil && kind != b.first && b.text[kind].Len() == 0 && b.takeTurn() {
		b.flush()
	}
	if b.due == nil {
		b.first, b.due = kind, time.After(batchTime)
	}
	if b.text[kind].WriteString(text); b.text[kind].Len() >= batchSize {
		b.flush()
	}
}

func (b *batch) takeTurn() bool {
	if now := time.Now(); b.paidTo.Before(now) {
		b.paidTo = now
	}
	if time.Until(b.paidTo) >= maxTurns*turnTime {
		return false
	}
	b.paidTo = b.paidTo.Add(turnTime)
	return true
}

func (b *batch) flush() {
	for _, kind := range []Kind{b.first, Stdout + Stderr - b.first} {
		if text := &b.text[kind]; text.Len() > 0 {
			b.events <- wire.Event{Output: &Output{Kind: kind, Text: text.String()}}
			text.Reset()
		}
	}
	b.due = nil
}
