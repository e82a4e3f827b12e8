package rangecoder

// The counts that predict a phrase's first byte. Halving keeps those of no
// context small, so that they matter only where the context has seen little.
// The weights of all bytes together stay below 2^15, as lanes need.
const (
	anyStep, anyLimit         = 2, 2048
	contextStep, contextLimit = 32, 30000
)

// byteCounts counts bytes in 16 rows of 16, with a sum for each row, so that
// a search looks at two rows of numbers only.
type byteCounts struct {
	of    [16]laneRow
	rows  laneRow
	total uint32
}

func (c *byteCounts) add(b byte, step uint16, limit uint32) {
	c.of[b>>4].add(b, step)
	c.rows.add(b>>4, step)
	if c.total += uint32(step); c.total > limit {
		c.halve()
	}
}

func (c *byteCounts) halve() {
	c.total = 0
	for i := range c.of {
		c.of[i].halve()
		sum := c.of[i].sum()
		c.rows.set(byte(i), sum)
		c.total += uint32(sum)
	}
}

// A ByteModel codes the first byte of a phrase, given the byte before it
// and the bytes that the last match rules out. LZMW and LZAP have exceptions to
// that rule, so a flag says on which side the byte lies. It costs next to
// nothing while it never changes.
type ByteModel struct {
	any    byteCounts
	after  [256]byteCounts
	longer [8]FlagModel // by the share of the weight that the ruled-out bytes hold

	// The symbol in hand.
	context  *byteCounts
	ruledOut byteCounts // the weights of those bytes, and 0 for the others
}

func (m *ByteModel) whole() uint32 { return m.context.total + m.any.total + 256 }

// begin weighs the ruled-out bytes. It returns the model of the flag, or nil
// if no byte is ruled out.
func (m *ByteModel) begin(before byte, ruledOut []byte) *FlagModel {
	context, out := &m.after[before], &m.ruledOut
	m.context = context
	if out.total > 0 {
		*out = byteCounts{}
	}
	if len(ruledOut) == 0 {
		return nil
	}
	if len(ruledOut) <= 16 {
		for _, b := range ruledOut {
			w := context.of[b>>4].get(b) + m.any.of[b>>4].get(b) + 1
			out.of[b>>4].set(b, w)
			out.rows.add(b>>4, w)
		}
	} else {
		for _, b := range ruledOut {
			out.of[b>>4].set(b, context.of[b>>4].get(b)+m.any.of[b>>4].get(b)+1)
		}
		for i := range out.of {
			out.rows.set(byte(i), out.of[i].sum())
		}
	}
	out.total = uint32(out.rows.sum())
	return &m.longer[7*out.total/m.whole()&7]
}

// rows returns the weights of the rows, and their total, on one side of the flag.
func (m *ByteModel) rows(l *lanes, ruledOut bool) uint32 {
	if ruledOut {
		l.load(&m.ruledOut.rows)
		return m.ruledOut.total
	}
	l.mix(&m.context.rows, &m.any.rows, 16, &m.ruledOut.rows)
	return m.whole() - m.ruledOut.total
}

// row returns the weights of the bytes in row i on one side of the flag.
func (m *ByteModel) row(l *lanes, i byte, ruledOut bool) {
	if i &= 15; ruledOut {
		l.load(&m.ruledOut.of[i])
	} else {
		l.mix(&m.context.of[i], &m.any.of[i], 1, &m.ruledOut.of[i])
	}
}

func (m *ByteModel) end(b byte) {
	m.any.add(b, anyStep, anyLimit)
	m.context.add(b, contextStep, contextLimit)
}

func (m *ByteModel) Encode(e *Encoder, b, before byte, ruledOut []byte) {
	flag := m.begin(before, ruledOut)
	side := m.ruledOut.of[b>>4].get(b) > 0
	if flag != nil {
		flag.Encode(e, side)
	}
	var l lanes
	total := m.rows(&l, side)
	rowsBelow, _ := l.span(b >> 4)
	m.row(&l, b>>4, side)
	below, weight := l.span(b)
	e.Encode(rowsBelow+below, weight, uint64(total))
	m.end(b)
}

func (m *ByteModel) Decode(d *Decoder, before byte, ruledOut []byte) (b byte, ok bool) {
	side := false
	if flag := m.begin(before, ruledOut); flag != nil {
		side = flag.Decode(d)
	}
	var l lanes
	point, ok := d.Locate(uint64(m.rows(&l, side)))
	if !ok {
		return 0, false
	}
	row := l.find(point)
	rowsBelow, _ := l.span(row)
	m.row(&l, row, side)
	b = row<<4 | l.find(point-rowsBelow)
	below, weight := l.span(b)
	d.Accept(rowsBelow+below, weight)
	m.end(b)
	return b, true
}
