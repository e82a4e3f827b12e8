package lzw

import "fmt"

const (
	zBlockMode = 0x80 // code 256 is a clear
	zBitsMask  = 0x1f

	// nineBitCommonCodes is how many codes after a reset all forms of 9-bit .Z share.
	nineBitCommonCodes = 256
)

// appendHeader appends what comes before the codes of a stream: only .Z has anything.
func appendHeader(dst []byte, c Config) []byte {
	if c.Format != Z {
		return dst
	}
	return append(append(dst, zMagic...), zBlockMode|byte(c.MaxBits))
}

// readZHeader returns the settings of a .Z stream, and its dialect. Like
// ncompress, it ignores the reserved bits.
func readZHeader(in *source) (Config, dialect, error) {
	head := in.peek(len(zMagic) + 1)
	if len(head) <= len(zMagic) || string(head[:len(zMagic)]) != zMagic {
		return Config{}, dialect{}, wrongFormat(in, zMagic, "a .Z file")
	}
	flags := in.take(len(head))[len(zMagic)]
	c := Config{Format: Z, MaxBits: int(flags & zBitsMask)}
	if c.MaxBits < narrowest || c.MaxBits > widestZ {
		reason := fmt.Sprintf("the .Z header asks for codes of %d bits, and %d to %d are possible", c.MaxBits, narrowest, widestZ)
		return Config{}, dialect{}, &DataError{int64(len(zMagic)), reason, ErrFormat}
	}
	c.fillDefaults()
	d := dialectOf(c)
	if flags&zBlockMode == 0 {
		c.Full, d.full, d.clear, d.first = Freeze, Freeze, noCode, d.roots
	}
	if c.MaxBits == narrowest {
		d.maxWidth++ // until detectNineBitForm finds otherwise
	}
	return c, d, nil
}

// detectNineBitForm finds out what 9-bit .Z does with a full table. Old versions of
// compress widen its codes to 10 bits, and gzip expects that; later ones do not.
// Nothing in the header tells, but read as the first form, the second soon
// shows a code that is not in the table.
func (d *decoder) detectNineBitForm() {
	d.nineBitFormUnknown = false
	ahead := d.in.peek(sourceSize / 2)
	// Whether a code is possible depends only on the number before it, so zeros can stand for those.
	head := append(make([]byte, nineBitCommonCodes*narrowest/8), ahead...)
	narrow := d.dialect
	narrow.maxWidth = narrowest
	wide, _ := trialDecode(d.dialect, head, 0)
	if wide == unfinished && len(ahead) <= 2*chanceBytes { // too few codes to tell by, so the end of the file decides
		if v, _ := trialDecode(narrow, head, 0); v == whole {
			wide = impossible
		}
	}
	if wide == impossible {
		d.maxWidth = narrowest
		d.in.warn("the decoded bytes may be wrong: this .Z file keeps to 9-bit codes when its dictionary is full, which gzip cannot read; " +
			"ncompress 5.1 writes such files correctly, but earlier versions damage them with -b 9, and no reader can tell which did")
	}
}
