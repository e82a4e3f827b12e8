package layout

import (
	"fmt"
	"math/bits"
	"strings"
)

// Describe returns the layout in words, as far as the stream shows it.
func (r *Reading) Describe() string {
	l := &r.Layout
	if r.IsCopy() && r.Width == 8 && l.header > 0 {
		return "the input stored as it is, after a header"
	}
	parts := []string{r.describeCodes()}
	add := func(format string, args ...any) { parts = append(parts, fmt.Sprintf(format, args...)) }

	switch {
	case l.blocks != noBlocks:
		dictionary := "a new dictionary for each"
		if l.blocks == sharedDictionary {
			dictionary = "one dictionary for all"
		}
		add("blocks with a header of %s before each, and %s", plural(l.blockHeader, "byte"), dictionary)
		if extra := l.header/8 - l.blockHeader; extra > 0 {
			add("%s more before the first block", plural(extra, "byte"))
		}
	case l.header == 0:
		add("no header")
	case l.packing.isList():
		add("a header of %s", plural(l.header, "number"))
	case l.header%8 != 0:
		add("%s before the first code", plural(l.header, "bit"))
	default:
		add("a header of %s", plural(l.header/8, "byte"))
	}
	if l.start > 0 {
		add("bytes numbered from %d", l.start)
	}
	if r.Phrases > 0 {
		add("first free code %d", l.firstFree)
	}
	if l.clearCode != none {
		add("clear code %d", l.clearCode)
	}
	switch {
	case r.frozenAt > 0 && bits.OnesCount(uint(r.frozenAt)) == 1:
		add("dictionary frozen when full, at %d entries", r.frozenAt)
	case r.frozenAt > 0:
		add("dictionary frozen when full, at about %d entries", r.frozenAt)
	case l.period > 0:
		add("dictionary reset every %d codes, without a clear code", l.period)
	case r.FullAt > 0 && l.blocks == noBlocks:
		add("dictionary reset after %d codes", r.FullAt)
	}
	if r.HasEndCode {
		add("end code %d", r.endCode)
	} else if r.Complete {
		add("no end code")
	}
	if l.lastByte > 0 {
		add("last byte filled from the other side")
	}
	if r.Complete && r.Trailer >= 8 && !l.packing.isList() {
		add("%s after the codes", plural(r.Trailer/8, "byte"))
	}
	return strings.Join(parts, "; ")
}

// widths returns the narrowest and the widest code's width.
func (r *Reading) widths() (narrowest, widest int) {
	narrowest, widest = r.Layout.width, r.Layout.width
	for _, s := range r.steps {
		narrowest, widest = min(narrowest, int(s.width)), max(widest, int(s.width))
	}
	return narrowest, widest
}

func (r *Reading) describeCodes() string {
	l := &r.Layout
	order := [...]string{
		highBitFirst: "high bit first", lowBitFirst: "low bit first", binaryDigits: "as the characters 0 and 1",
		decimalText: "codes as decimal text", hexadecimalText: "codes as hexadecimal text", binaryText: "codes as binary text",
		characters: "a character of UTF-8 for each code", varints: "codes of 7 bits to a byte (varints)", codeList: "a list of codes",
	}[l.packing]
	narrowest, widest := r.widths()
	switch {
	case l.packing.isList():
		return order
	case narrowest == widest && widest%8 == 0 && widest > 8 && l.packing != binaryDigits:
		return fmt.Sprintf("codes as %d-bit words, %s", widest, [...]string{"big-endian", "little-endian"}[l.packing])
	case narrowest == widest && r.FullAt == 0 && widest > 9 && widest == bits.Len(uint(l.firstFree+len(r.steps)-2)):
		return fmt.Sprintf("codes of %d bits each, which is what the last one needs, %s", widest, order)
	case narrowest == widest && (l.fixed || widest > 9):
		return fmt.Sprintf("codes of a fixed %d bits, %s", widest, order)
	case narrowest == widest:
		return fmt.Sprintf("codes of %d bits, too few to show whether they grow, %s", widest, order)
	case len(r.Widenings) == 0 || l.fixed && l.widenCode == none:
		return fmt.Sprintf("codes of %d to %d bits, by block, %s", narrowest, widest, order)
	}

	timing := "late (as in GIF)"
	switch early := int(l.early[min(narrowest+1, maxBits)]); {
	case l.widenCode != none:
		timing = fmt.Sprintf("after the code %d", l.widenCode)
	case early == 1:
		timing = "early (as in TIFF)"
	case early > 1:
		timing = plural(early, "code") + " early"
	case early < 0:
		timing = plural(-early, "code") + " later than GIF"
	}
	if r.frozenAt > 0 && r.frozenAt <= 1<<(widest-1) {
		if narrowest == widest-1 {
			return fmt.Sprintf("codes of %d bits, and one bit more once the dictionary is full, %s", narrowest, order)
		}
		return fmt.Sprintf("codes growing from %d to %d bits, widened %s, and one bit more once the dictionary is full, %s", narrowest, widest-1, timing, order)
	}
	return fmt.Sprintf("codes growing from %d to %d bits, widened %s, %s", narrowest, widest, timing, order)
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
