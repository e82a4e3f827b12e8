package plot

import (
	"cmp"
	"math"
	"slices"

	"github.com/lzwlab/lzwlab/internal/render/canvas"
)

const (
	labelHeight = 13
	// maxLabels is the most points that get a label.
	maxLabels = 200
)

var valueStyle = canvas.Style{Size: 11, Colour: canvas.Ink}

func labelStyle(p Point) canvas.Style {
	style := valueStyle
	if p.Marked {
		style.Font = canvas.Bold
	}
	return style
}

// drawLabel writes text on a patch of paper, so that no line runs through it.
func (l *layout) drawLabel(x, y float64, text string, style canvas.Style) {
	width := style.Width(text)
	l.Fill(canvas.Rect(x-float64(style.Align)*width-1, y-5.5, width+2, 11), canvas.Fade(canvas.White, 0.8))
	l.Text(x, y, text, style)
}

// drawBarValues writes the value at the end of each bar that is wide enough, or within it in a stack.
func (l *layout) drawBarValues() {
	for i, s := range l.Series {
		offset, width := l.lane(i)
		fits := l.Sideways && width >= 9 || !l.Sideways && width+4 >= l.valueWidth
		for _, p := range s.Points {
			switch {
			case s.Kind != Bars || !l.x.holds(p.X):
			case s.Stack == "" && (fits || p.Marked):
				l.drawBarValue(p, offset)
			case fits && !p.isGap():
				l.drawStackedValue(s, p, offset)
			}
		}
	}
}

func (l *layout) drawBarValue(p Point, offset float64) {
	text, end, style := "–", 0.0, labelStyle(p)
	if !p.isGap() {
		// The value of a negative bar stands beyond zero, where there is always room.
		text, end = l.y.brief(p.Y), max(p.Y, p.High, 0)
	}
	if p.Marked {
		text = "★ " + text
	}
	if at := l.place(p.X, end, offset); l.Sideways {
		l.drawLabel(min(at.X+4, canvas.PageWidth-2-style.Width(text)), at.Y, text, style)
	} else {
		l.drawLabel(at.X, at.Y-9, text, style.Aligned(canvas.Centre))
	}
}

func (l *layout) drawStackedValue(s Series, p Point, offset float64) {
	a, b := l.place(p.X, p.base, offset), l.place(p.X, p.top(), offset)
	if math.Abs(b.Y-a.Y) >= labelHeight || math.Abs(b.X-a.X) >= l.valueWidth+4 {
		l.Text((a.X+b.X)/2, (a.Y+b.Y)/2, l.y.brief(p.Y), styleOn(s.colourOf(p)))
	}
}

// A pointLabel is a label that is yet to be placed.
type pointLabel struct {
	Point
	at    canvas.Point
	text  string
	minor bool // it can be left out of a crowd
}

// wantedLabels returns the labels of the points, the marked ones first, and the boxes that the points take.
func (l *layout) wantedLabels() (labels []pointLabel, taken []canvas.Box) {
	for _, s := range l.Series {
		for _, p := range s.Points {
			labelled := p.Label != "" || p.ShowValue
			if s.Kind == Bars || !l.shows(p) || !labelled && s.Symbol == "" {
				continue
			}
			at := l.place(p.X, p.top(), 0)
			taken = append(taken, canvas.Box{X: at.X - 5, Y: at.Y - 5, W: 10, H: 10})
			repeated := p.ShowValue && p.Marked && slices.ContainsFunc(labels, func(o pointLabel) bool { return math.Hypot(o.at.X-at.X, o.at.Y-at.Y) < 1 })
			if labelled && !repeated {
				labels = append(labels, pointLabel{p, at, cmp.Or(p.Label, l.y.brief(p.Y)), !p.Marked && len(s.Points) > 2})
			}
		}
	}
	marked := slices.DeleteFunc(slices.Clone(labels), func(p pointLabel) bool { return !p.Marked })
	crowded := float64(len(labels)) > l.area.W/45 && len(marked) > 0
	labels = append(marked, slices.DeleteFunc(labels, func(p pointLabel) bool { return p.Marked || crowded && p.minor })...)
	return labels[:min(len(labels), maxLabels)], taken
}

// drawPointLabels puts each label on a side of its point where it covers no
// other label or point. A label that has no such side is left out.
func (l *layout) drawPointLabels() {
	labels, taken := l.wantedLabels()
	for _, label := range labels {
		style := labelStyle(label.Point)
		text := style.Clip(label.text, 220)
		const h = labelHeight
		w := style.Width(text)
		sides := [][2]float64{{10, -h / 2}, {-w - 10, -h / 2}, {-w / 2, -h - 9}, {-w / 2, 9}, {5, -h - 6}, {5, 6}, {-w - 5, -h - 6}, {-w - 5, 6}}
		if label.ShowValue {
			sides = sides[2:] // its line runs to the left and right
		}
		near := len(sides)
		for _, dy := range []float64{24, -24, 40, -40} {
			sides = append(sides, [2]float64{12, dy - h/2}, [2]float64{-w - 12, dy - h/2})
		}
		for i, side := range sides {
			box := canvas.Box{X: label.at.X + side[0], Y: label.at.Y + side[1], W: w, H: h}
			inside := box.X >= l.area.X && box.Right() <= l.area.Right()+12 && box.Y >= l.area.Y-12 && box.Bottom() <= l.area.Bottom()
			if !inside || slices.ContainsFunc(taken, box.Overlaps) {
				continue
			}
			if i >= near { // a line leads from the point to a label that is further out
				l.Stroke(canvas.Line(label.at, canvas.Pt(label.at.X+math.Copysign(11, side[0]), box.Y+h/2)), axisPen)
			}
			l.drawLabel(box.X, box.Y+box.H/2, text, style)
			taken = append(taken, canvas.Box{X: box.X - 5, Y: box.Y, W: w + 10, H: h})
			break
		}
	}
}
