package chart

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lzwlab/lzwlab/internal/render/echarts"
	"github.com/lzwlab/lzwlab/internal/render/fragment"
	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/stats"
)

// packedCodes is how many codes BitOrders packs: one for each colour.
const packedCodes = 8

// A bit is one digit of a stream, with the index of its code; -1 is padding.
type bit struct {
	digit byte
	code  int
}

// BitOrders packs the first eight codes of a trace into bytes both ways: most
// significant bit first, as TIFF and PDF do, and least significant first, as
// GIF and .Z do. Each code keeps its colour wherever its bits land.
func BitOrders(t *stats.Trace) *View {
	if v := traceFault(t); v != nil {
		return v
	}
	steps := t.Encoder[:min(len(t.Encoder), packedCodes)]
	if slices.ContainsFunc(steps, func(s stats.Step) bool { return s.Bits == "" && s.Cost > 0 }) {
		return &View{err: errors.New("chart: range-coded codes have no bits of their own to pack")}
	}
	v := &View{kind: "bits", title: "The same codes in both bit orders", note: subjectNote(t.Subject), files: []string{"bits.css"}}
	if len(steps) < len(t.Encoder) {
		subject := t.Subject
		subject.Note = "" // it states a longer window
		v.note = subjectNote(subject, count(len(steps), "code")+" from byte "+figure(float64(t.Window.Offset)))
	}
	var cells, codes []string
	for i, s := range steps {
		meaning := phrase(s.Phrase)
		if s.Kind != lzw.PhraseStep {
			meaning = s.Kind.String()
		}
		cells = append(cells, `<div class="lzw-byte">`+bitRun(s.Bits, i, strconv.Itoa(s.Code))+"<b>"+fragment.Escape(meaning)+"</b></div>")
		codes = append(codes, strconv.Itoa(s.Code))
	}
	v.addBytes("Codes", "", cells, codes)
	for _, leastFirst := range []bool{false, true} {
		var cells, hex []string
		for _, b := range pack(steps, leastFirst) {
			cell, value := byteCell(b, steps)
			cells, hex = append(cells, cell), append(hex, value)
		}
		if leastFirst {
			v.addBytes("Least significant bit first", "GIF and .Z: a code's low bits come first, and fill each byte from the right.", cells, hex)
		} else {
			v.addBytes("Most significant bit first", "TIFF, PDF and Raw: a code's high bits come first, and fill each byte from the left.", cells, hex)
		}
	}
	return v
}

// pack returns the bytes that hold the codes, each with its high bit first.
func pack(steps []stats.Step, leastFirst bool) [][]bit {
	var stream []bit
	for code, s := range steps {
		for i := range len(s.Bits) {
			if leastFirst {
				i = len(s.Bits) - 1 - i
			}
			stream = append(stream, bit{s.Bits[i], code})
		}
	}
	for len(stream)%8 != 0 {
		stream = append(stream, bit{'0', -1})
	}
	packed := slices.Collect(slices.Chunk(stream, 8))
	if leastFirst {
		for _, b := range packed {
			slices.Reverse(b)
		}
	}
	return packed
}

func byteCell(b []bit, steps []stats.Step) (cell, hex string) {
	value, digits := 0, ""
	for i, this := range b {
		value, digits = value<<1|int(this.digit-'0'), digits+string(this.digit)
		if i == len(b)-1 || b[i+1].code != this.code {
			label := ""
			if this.code >= 0 && len(digits) > 1 {
				label = strconv.Itoa(steps[this.code].Code)
			}
			cell, digits = cell+bitRun(digits, this.code, label), ""
		}
	}
	hex = fmt.Sprintf("%02x", value)
	return `<div class="lzw-byte">` + cell + "<b>" + hex + "</b></div>", hex
}

func bitRun(digits string, code int, label string) string {
	if code < 0 {
		return `<span class="lzw-padding" title="padding"><small></small>` + digits + "</span>"
	}
	return fmt.Sprintf(`<span data-code="%d" style="--colour:%s"><small>%s</small>%s</span>`, code, echarts.Palette()[code], label, fragment.Escape(digits))
}

func (v *View) addBytes(title, note string, cells, values []string) {
	v.body += `<div class="lzw-order"><b>` + title + `</b> <span class="lzw-note">` + fragment.Escape(note) + `</span></div><div class="lzw-bytes">` + strings.Join(cells, "") + "</div>"
	v.text = join("\n", v.text, title+": "+strings.Join(values, " "))
}
