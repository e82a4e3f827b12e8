package plot

import (
	"fmt"
	"slices"

	"github.com/lzwlab/lzwlab/internal/render/canvas"
)

// maxLegendRows bounds the legend, which counts the entries that it leaves out.
const maxLegendRows = 12

// A legendEntry is a name, with the look of what it names.
type legendEntry struct {
	name   string
	kind   Kind
	pen    canvas.Pen
	symbol string
}

func (l *layout) legend() []legendEntry {
	var entries []legendEntry
	for _, s := range l.Series {
		// Among many, a lone point that has its name beside it needs no entry.
		selfNamed := s.Kind == Scatter && len(s.Points) == 1 && s.Points[0].Label == s.Name && len(l.Series) > 8
		if s.Name != "" && !selfNamed && (len(l.Series) > 1 || s.Name != l.Y.Name) {
			entries = append(entries, legendEntry{s.Name, s.Kind, s.pen(), s.Symbol})
		}
	}
	for i, r := range l.Rules {
		if name := r.Name; l.inLegend(r) {
			if !r.Vertical {
				name += ": " + l.y.brief(r.At)
			}
			entries = append(entries, legendEntry{name: name, pen: l.rulePen(i)})
		}
	}
	return entries
}

// inLegend reports whether a rule is named in the legend. A lone vertical one is named where it stands.
func (l *layout) inLegend(r Rule) bool {
	return l.hasBars || !r.Vertical || slices.ContainsFunc(l.Rules, func(other Rule) bool { return other.Vertical && other != r })
}

// drawLegend adds rows of entries to the bottom of a drawing.
func drawLegend(d *canvas.Drawing, entries []legendEntry) {
	if len(entries) == 0 {
		return
	}
	const rowHeight, right = 19, canvas.Margin + innerWidth
	x, y, row := float64(canvas.Margin), d.Height+15, 1
	for i, e := range entries {
		name, keyWidth := canvas.Body.Clip(e.name, 420), 14.0
		if e.kind == Lines {
			keyWidth = 26
		}
		width := keyWidth + 5 + canvas.Body.Width(name)
		if row == maxLegendRows && x+width > right-90 {
			d.Text(x, y, fmt.Sprintf("and %d more", len(entries)-i), canvas.Note)
			break
		}
		if x+width > right {
			x, y, row = canvas.Margin, y+rowHeight, row+1
		}
		switch middle := canvas.Pt(x+keyWidth/2, y); e.kind {
		case Bars:
			d.Fill(canvas.RoundRect(canvas.Box{X: x, Y: y - 5, W: keyWidth, H: 10}, 2), e.pen.Colour)
		case Lines:
			d.Stroke(canvas.Line(canvas.Pt(x, y), canvas.Pt(x+keyWidth, y)), e.pen)
			drawSymbol(d, e.symbol, middle, 7, e.pen.Colour)
		case Scatter:
			drawSymbol(d, e.symbol, middle, 10, e.pen.Colour)
		}
		d.Text(x+keyWidth+5, y, name, canvas.Body)
		x += width + 14
	}
	d.Height = y + 7
}
