package chart

import (
	"cmp"
	"fmt"
	"html"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/fragment"
	"github.com/lzwlab/lzwlab/internal/visible"
	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/stats"
)

// maxHexPhrases is the most phrases of a binary input that a cost map spells out.
const maxHexPhrases = 250

// CostMap colours an input by the bits that each byte cost: blue where it was
// cheap and orange where it was dear. Pointing at a phrase shows its code and
// where it was learnt. A strip covers the whole of a large or binary input, and
// a bitmap is shown beside the cost of its pixels.
func CostMap(m *stats.CostMap) *View {
	switch {
	case m == nil:
		return &View{err: errNil}
	case m.Err != nil:
		return &View{err: m.Err}
	case len(m.Spans) == 0:
		return notice(m.Input, "The input is empty, so it has no costs to show.")
	}
	v := &View{
		kind: "costs", title: "What each byte cost", files: []string{"costs.css", "costs.js"},
		note: join(" · ", subjectNote(m.Subject), figure(m.BitsPerByte)+" bits per byte in all"),
	}
	data := map[string]any{"size": m.InputBytes, "stripBytes": m.StripBytes, "lz78": m.Config.Algorithm == lzw.LZ78}
	if m.Picture != nil && len(m.Pixels) > 0 {
		v.addPicture(m)
	}
	v.body += legend("bits per byte", 1)
	if !m.IsText || int64(len(m.Window.Data)) < m.InputBytes {
		v.addStrip(m, data)
	}
	if m.Picture == nil {
		v.addPhrases(m, data)
	}
	table := &fragment.Table{Head: []string{"offset", "phrase", "code", "bits per byte"}}
	for _, s := range m.Spans {
		table.Rows = append(table.Rows, []string{figure(float64(s.Offset)), phrase(spanBytes(m, s)), fmt.Sprint(s.Code), figure(s.Bits / float64(s.Len))})
	}
	v.data, v.text = data, table.Text()
	return v
}

func spanBytes(m *stats.CostMap, s stats.Span) []byte {
	return m.Window.Data[s.Offset-m.Window.Offset:][:s.Len]
}

// addPhrases spells out the window, with an element for each phrase.
func (v *View) addPhrases(m *stats.CostMap, data map[string]any) {
	spans, class := m.Spans, "lzw-prose"
	if !m.IsText {
		spans, class = spans[:min(len(spans), maxHexPhrases)], "lzw-hex"
		v.body += `<div class="lzw-note">The first ` + count(len(spans), "phrase") + " from byte " + figure(float64(m.Window.Offset)) + ", in hexadecimal</div>"
	}
	var page strings.Builder
	rows := make([][]any, len(spans))
	for i, s := range spans {
		own := spanBytes(m, s)
		text := fmt.Sprintf("%.12x", own)
		if m.IsText {
			text = runningText(wholeCharacters(m.Window.Data, int(s.Offset-m.Window.Offset), s.Len))
		} else if len(own) > 12 {
			text += "…"
		}
		fmt.Fprintf(&page, "<i class=c%d>%s</i>", shade(s.Bits/float64(s.Len)), html.EscapeString(text))
		// The script takes the phrase from the element, unless it is given one.
		if rows[i] = []any{s.Len, s.Code, math.Round(s.Bits*100) / 100, s.Learnt}; strings.ReplaceAll(text, " ", "␣") != phrase(own) {
			rows[i] = append(rows[i], phrase(own))
		}
	}
	v.body += `<div class="lzw-phrases ` + class + `">` + page.String() + "</div>"
	v.style = shadeStyle()
	data["start"], data["spans"] = m.Window.Offset, rows
}

// runningText returns bytes as readable text that keeps its lines and tabs.
func runningText(p []byte) string {
	var out strings.Builder
	for text := string(p); text != ""; {
		i := strings.IndexAny(text, "\n\r\t")
		if i < 0 {
			return out.String() + visible.String(text)
		}
		out.WriteString(visible.String(text[:i]) + map[byte]string{'\n': "↵\n", '\r': "←", '\t': "\t"}[text[i]])
		text = text[i+1:]
	}
	return out.String()
}

// addStrip draws the whole input as a band of colour, under a line of its cost.
func (v *View) addStrip(m *stats.CostMap, data map[string]any) {
	band := image.NewPaletted(image.Rect(0, 0, len(m.Strip), 1), shades())
	top := math.Max(math.Ceil(slices.Max(m.Strip)), 1)
	costs, line := make([]float64, len(m.Strip)), make([]string, len(m.Strip))
	for i, cost := range m.Strip {
		band.Pix[i], costs[i] = shade(cost), math.Round(cost*1000)/1000
		line[i] = fmt.Sprintf("%d,%.0f", 2*i+1, 98-96*cost/top)
	}
	source, err := dataURL(band)
	v.err = cmp.Or(v.err, err)
	v.body += fmt.Sprintf(`<div class="lzw-strip"><img alt="The cost along the whole input" src="%s">`+
		`<svg viewBox="0 0 %d 100" preserveAspectRatio="none"><polyline points="%s"/></svg></div>`+
		`<div class="lzw-ends lzw-note"><span>0</span><span>the whole input; the line runs from 0 to %s per byte</span><span>%s</span></div>`,
		source, 2*len(m.Strip), strings.Join(line, " "), count(top, "bit"), count(m.InputBytes, "byte"))
	data["strip"] = costs
}

// addPicture shows a bitmap beside the cost of its pixels. Since pixels differ
// in depth, the colours are stretched until few pixels are beyond them.
func (v *View) addPicture(m *stats.CostMap) {
	all := slices.Concat(m.Pixels...)
	slices.Sort(all)
	stretch := math.Exp2(math.Max(math.Round(math.Log2(all[len(all)*98/100]/dearest)), -10))
	heat := image.NewPaletted(image.Rect(0, 0, len(m.Pixels[0]), len(m.Pixels)), shades())
	for y, row := range m.Pixels {
		for x, cost := range row {
			heat.SetColorIndex(x, y, shade(cost/stretch))
		}
	}
	picture, pictureErr := imageTag(m.Picture, m.Input)
	costs, costsErr := imageTag(heat, "The cost of each pixel")
	v.err = cmp.Or(v.err, pictureErr, costsErr)
	v.body += `<div class="lzw-bitmaps"><div>` + picture + "</div><div>" + costs + legend("bits per pixel", stretch) + "</div></div>"
}
