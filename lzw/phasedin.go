package lzw

import "math/bits"

// phasedIn describes the truncated binary code for the values below limit. The
// first short of them take width-1 bits. The others take width bits, and are
// written with short added, so that none begins as a short one does.
func phasedIn(limit int) (width, short int) {
	width = bits.Len(uint(limit - 1))
	return width, 1<<width - limit
}

// A codeShape gives the codes of a refined block their bits, under Plain and
// PhasedIn coding.
type codeShape struct {
	phased  bool
	minBits int
}

func shapeOf(c Config) codeShape {
	if c.Width == Fixed {
		c.MinBits = c.MaxBits
	}
	return codeShape{c.Coding == PhasedIn, c.MinBits}
}

// below describes the code for the values below limit, as phasedIn does.
func (s codeShape) below(limit int) (width, short int) {
	if width, short = phasedIn(limit); s.phased {
		return width, short
	}
	return max(width, s.minBits), 0
}
