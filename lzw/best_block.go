package lzw

// A bestMethod is a way to code a Native block that Best tries.
type bestMethod struct {
	algorithm Algorithm
	full      Full
	maxBits   int
	coding    Coding
	lookahead bool
	upTo      int // the largest block on which it can win
}

// bestMethods holds one method for each kind of data. Wider dictionaries would save
// a little more, but do not fit in the CPU cache and take twice as long to decode.
var bestMethods = [...]bestMethod{
	{LZMW, Adaptive, 15, Range, true, maxBlockSize}, // words and lines: text, markup, logs
	{LZAP, Reset, 17, Range, true, maxBlockSize},    // records, in which any part may repeat
	{LZAP, Reset, 15, Range, false, maxBlockSize},   // what keeps changing: counters, programs, pictures
	{LZW, Freeze, 9, Range, false, maxBlockSize},    // few repeats, but uneven bytes: digits, samples
	{LZAP, Reset, 12, PhasedIn, true, 1 << 10},      // too little for a model to learn from
}

// tryBestMethods codes a block, which has a payload already, with each of
// bestMethods. It leaves in b the smallest payload and the settings that gave it.
func (c *refinedCoder) tryBestMethods(b *block) error {
	trial := block{ctx: b.ctx, data: b.data}
	for _, m := range bestMethods {
		if b.size > m.upTo {
			continue
		}
		trial.cfg = b.cfg
		m.apply(&trial.cfg)
		if err := c.encode(&trial); err != nil {
			return err
		}
		if len(trial.payload) < len(b.payload) {
			b.cfg, b.counts, b.payload = trial.cfg, trial.counts, append(b.payload[:0], trial.payload...)
		}
	}
	return nil
}

func (m bestMethod) apply(c *Config) {
	c.Algorithm, c.Full, c.MaxBits, c.Coding, c.Lookahead = m.algorithm, m.full, m.maxBits, m.coding, m.lookahead
	c.MinBits, c.Width = minCodeBits, Variable
}
