package rangecoder

import "math/bits"

// A FlagModel learns how often a yes-or-no symbol is yes. Its zero value
// stands for even odds.
type FlagModel struct {
	lean int32 // the weight of no, less half of flagTotal
	seen uint8 // flags so far, up to flagMemory
}

const (
	flagTotal  = 1 << 16
	flagMemory = 255
)

func (m *FlagModel) no() uint64 { return uint64(flagTotal/2 + m.lean) }

// update moves the weight towards the symbol, by less as more have been seen.
// Rounding towards zero keeps it within 1 and flagTotal-1.
func (m *FlagModel) update(yes bool) {
	if m.seen < flagMemory {
		m.seen++
	}
	if shift := bits.Len8(m.seen); yes {
		m.lean -= (flagTotal/2 + m.lean) >> shift
	} else {
		m.lean += (flagTotal/2 - m.lean) >> shift
	}
}

func (m *FlagModel) Encode(e *Encoder, yes bool) {
	if no := m.no(); yes {
		e.Encode(no, flagTotal-no, flagTotal)
	} else {
		e.Encode(0, no, flagTotal)
	}
	m.update(yes)
}

// Decode leaves it to the next locate to find a corrupt or cut payload.
func (m *FlagModel) Decode(d *Decoder) (yes bool) {
	no := m.no()
	d.unit = d.span / flagTotal
	if yes = d.value >= d.unit*no; yes {
		d.Accept(no, flagTotal-no)
	} else {
		d.Accept(0, no)
	}
	m.update(yes)
	return yes
}
