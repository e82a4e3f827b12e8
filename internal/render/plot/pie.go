package plot

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"github.com/lzwlab/lzwlab/internal/render/canvas"
)

// A Pie is a chart of the parts of a whole.
type Pie struct {
	Title, Note string
	Slices      []Slice
	Hole        float64 // the share of the radius that is left empty
}

// A Slice is one part of a pie. One whose value is not positive is left out.
type Slice struct {
	Name   string
	Value  float64
	Colour color.NRGBA
}

// A sliceLabel is the name and share of a slice, beside the pie.
type sliceLabel struct {
	Slice
	share, angle, y float64
}

// Draw lays the pie out, clockwise from the top.
func (p Pie) Draw() *canvas.Drawing {
	const radius, height = 130, 330
	d := canvas.NewPage(p.Title, p.Note)
	parts := slices.DeleteFunc(slices.Clone(p.Slices), func(s Slice) bool { return !(s.Value > 0) })
	var entries []legendEntry
	total := 0.0
	for _, s := range parts {
		entries, total = append(entries, legendEntry{name: s.Name, kind: Bars, pen: canvas.Pen{Colour: s.Colour}}), total+min(s.Value, largest)
	}
	drawLegend(d, entries)
	centre, from := canvas.Pt(canvas.PageWidth/2, d.Height+8+height/2), 0.0
	var sides [2][]sliceLabel // right and left
	for _, s := range parts {
		share := min(s.Value, largest) / total
		d.Fill(canvas.Sector(centre, radius*p.Hole, radius, from, from+share), s.Colour)
		angle, side := from+share/2, 0
		if angle > 0.5 {
			side = 1
		}
		sides[side] = append(sides[side], sliceLabel{s, share, angle, centre.Around(radius+16, angle).Y})
		from += share
	}
	for side, labels := range sides {
		direction, style := float64(1-2*side), canvas.Body.Aligned(canvas.Align(side))
		for _, label := range spreadLabels(labels, centre.Y-height/2+8, centre.Y+height/2-8) {
			x, share := centre.X+direction*(radius+30), ": "+decimals(100*label.share, 1)+"%"
			bend := canvas.Pt(centre.Around(radius+16, label.angle).X, label.y)
			d.Stroke(canvas.Line(centre.Around(radius, label.angle), bend, canvas.Pt(x, label.y)), canvas.Pen{Colour: label.Colour, Width: 1})
			d.Text(x+4*direction, label.y, style.Clip(label.Name, innerWidth/2-radius-34-style.Width(share))+share, style)
		}
	}
	d.Height = math.Ceil(centre.Y + height/2 + 4)
	return d
}

// spreadLabels keeps the labels of the largest slices that fit between top and bottom, and moves them apart.
func spreadLabels(labels []sliceLabel, top, bottom float64) []sliceLabel {
	const gap = 15
	slices.SortStableFunc(labels, func(a, b sliceLabel) int { return cmp.Compare(b.share, a.share) })
	labels = labels[:min(len(labels), int((bottom-top)/gap))]
	slices.SortStableFunc(labels, func(a, b sliceLabel) int { return cmp.Compare(a.y, b.y) })
	for i := range labels {
		labels[i].y = min(max(labels[i].y, top), bottom-gap*float64(len(labels)-1-i))
		top = labels[i].y + gap
	}
	return labels
}
