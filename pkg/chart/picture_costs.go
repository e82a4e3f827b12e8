package chart

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"slices"
	"strconv"
	"strings"

	"github.com/lzwlab/lzwlab/internal/render/canvas"
)

// A cost map's HTML is complete without a script, so its picture is drawn from
// that HTML. The two then agree in every colour and label.

// An element is a part of a view's HTML.
type element struct {
	tag, text  string
	attributes []xml.Attr
	children   []*element
}

// parseMarkup returns an element that holds the HTML of a view's body.
func parseMarkup(body string) *element {
	decoder := xml.NewDecoder(strings.NewReader(body))
	decoder.Strict, decoder.AutoClose = false, xml.HTMLAutoClose
	open := []*element{{}}
	for {
		token, err := decoder.Token()
		if err != nil {
			return open[0]
		}
		switch parent := open[len(open)-1]; token := token.(type) {
		case xml.StartElement:
			child := &element{tag: token.Name.Local, attributes: token.Attr}
			parent.children, open = append(parent.children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.text += string(token)
		}
	}
}

func (e *element) attribute(name string) string {
	if i := slices.IndexFunc(e.attributes, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
		return e.attributes[i].Value
	}
	return ""
}

// is reports whether the element has that tag or class.
func (e *element) is(name string) bool {
	return e.tag == name || slices.Contains(strings.Fields(e.attribute("class")), name)
}

// find returns the elements within e that have a tag or class.
func (e *element) find(name string) (found []*element) {
	for _, child := range e.children {
		if child.is(name) {
			found = append(found, child)
		}
		found = append(found, child.find(name)...)
	}
	return found
}

// images returns the pictures of the img elements within e.
func (e *element) images() (images []image.Image) {
	for _, tag := range e.find("img") {
		_, encoded, _ := strings.Cut(tag.attribute("src"), ",")
		file, _ := base64.StdEncoding.DecodeString(encoded)
		if img, err := png.Decode(bytes.NewReader(file)); err == nil {
			images = append(images, img)
		}
	}
	return images
}

func drawCostMap(d *canvas.Drawing, body *element, maxHeight float64) {
	for _, part := range body.children {
		switch {
		case part.is("lzw-bitmaps"):
			drawBitmaps(d, part)
		case part.is("lzw-legend"):
			drawColourScale(d, canvas.Margin, part)
		case part.is("lzw-strip"):
			drawStrip(d, part)
		case part.is("lzw-ends"):
			for i, label := range part.children {
				align := canvas.Align(i) / canvas.Align(len(part.children)-1)
				d.Text(canvas.Margin+float64(align)*innerWidth, d.Height+10, label.text, canvas.Note.Aligned(align))
			}
			d.Height += 18
		case part.is("lzw-phrases"):
			drawPhrases(d, part, maxHeight)
		case part.is("details"):
			addNote(d, part.children[0].text)
			drawCostMap(d, part, maxHeight)
		}
	}
}

func drawBitmaps(d *canvas.Drawing, part *element) {
	const gap = 12
	box := canvas.Box{X: canvas.Margin, Y: d.Height + 8, W: (innerWidth - gap) / 2, H: 420}
	for _, img := range part.images() {
		d.Height = max(d.Height, box.Y+drawImage(d, box, img))
		box.X += box.W + gap
	}
	for _, legend := range part.find("lzw-legend") {
		drawColourScale(d, canvas.Margin+box.W+gap, legend)
	}
}

// drawColourScale draws a legend: its unit, the shades, and the costs under them.
func drawColourScale(d *canvas.Drawing, x float64, legend *element) {
	const width = 225
	labels, y := legend.find("span"), d.Height+10
	d.Text(x, y+5, labels[0].text, canvas.Note)
	x += canvas.Note.Width(labels[0].text) + 14
	for i, c := range shades() {
		d.Fill(canvas.Rect(x+float64(i)*width/shadeCount, y, width/shadeCount, 10), toNRGBA(c))
	}
	d.Stroke(canvas.Rect(x, y, width, 10), framePen)
	ticks := labels[1:]
	for i, tick := range ticks {
		text := tick.text
		if i == len(ticks)-1 {
			text += "+"
		}
		d.Text(x+width*float64(i)/float64(len(ticks)-1), y+20, text, canvas.Style{Size: 11, Colour: canvas.Muted, Align: canvas.Centre})
	}
	d.Height = y + 26
}

func toNRGBA(c color.Color) color.NRGBA { return color.NRGBAModel.Convert(c).(color.NRGBA) }

// drawStrip draws the band of colour along the whole input, the line of its cost, and the frame of the window.
func drawStrip(d *canvas.Drawing, strip *element) {
	box := canvas.Box{X: canvas.Margin, Y: d.Height + 6, W: innerWidth, H: 64}
	for _, band := range strip.images() {
		cells := band.Bounds().Dx()
		width := box.W / float64(cells)
		for start, i := 0, 1; i <= cells; i++ {
			if i == cells || band.At(i, 0) != band.At(start, 0) {
				d.Fill(canvas.Rect(box.X+float64(start)*width, box.Y, float64(i-start)*width, box.H), onWhite(toNRGBA(band.At(start, 0))))
				start = i
			}
		}
		for _, line := range strip.find("polyline") { // two units across for each cell, and 100 down
			var points []canvas.Point
			for pair := range strings.FieldsSeq(line.attribute("points")) {
				across, down, _ := strings.Cut(pair, ",")
				x, _ := strconv.ParseFloat(across, 64)
				y, _ := strconv.ParseFloat(down, 64)
				points = append(points, canvas.Pt(box.X+x*width/2, box.Y+y*box.H/100))
			}
			d.Stroke(canvas.Line(points...), canvas.Pen{Colour: canvas.Fade(canvas.Ink, 0.7), Width: 1})
		}
	}
	d.Stroke(canvas.Rect(box.X, box.Y, box.W, box.H), framePen)
	for _, top := range strip.find("small") {
		d.Text(box.Right()-5, box.Y+8, top.text, canvas.Style{Size: 10, Colour: canvas.Ink, Align: canvas.Right})
	}
	for _, window := range strip.find("b") {
		var left, width float64
		if _, err := fmt.Sscanf(window.attribute("style"), "left:%f%%;width:%f%%", &left, &width); err == nil {
			frame := canvas.Box{X: box.X + left*box.W/100, Y: box.Y + 1, W: max(width*box.W/100, 5), H: box.H - 2}
			d.Stroke(canvas.RoundRect(frame, 2), canvas.Pen{Colour: purple, Width: 2})
		}
	}
	d.Height = box.Bottom()
}

// onWhite returns the opaque colour that a translucent one has on white paper.
func onWhite(c color.NRGBA) color.NRGBA {
	mix := func(v uint8) uint8 { return 0xff - uint8(int(0xff-v)*int(c.A)/0xff) }
	return color.NRGBA{mix(c.R), mix(c.G), mix(c.B), 0xff}
}

// drawPhrases sets the text in lines, with each phrase on its shade.
func drawPhrases(d *canvas.Drawing, part *element, maxHeight float64) {
	lines := textGrid{page: d, style: monoStyle(12), y: d.Height + 8, maxY: maxHeight}
	if part.is("lzw-short") {
		lines.style.Size = 16
	}
	palette := shades()
	for i, span := range part.children {
		if lines.y > maxHeight {
			addNote(d, fmt.Sprintf("The first %s of %s.", figure(float64(i)), count(len(part.children), "phrase")))
			return
		}
		index, _ := strconv.Atoi(strings.TrimPrefix(span.attribute("class"), "c"))
		lines.write(span.text, onWhite(toNRGBA(palette[index])))
		if part.is("lzw-hex") {
			lines.column++
		}
	}
}

// A textGrid writes characters of one width in lines across a page.
type textGrid struct {
	page   *canvas.Drawing
	style  canvas.Style
	y      float64 // the top of the current line
	maxY   float64 // lines that start below this are left out
	column int
}

// write adds text on a background. It starts a new line for a phrase that does not fit on this one.
func (g *textGrid) write(text string, background color.NRGBA) {
	width, height := g.style.Width("0"), g.style.LineHeight()
	columns := int(innerWidth / width)
	newLine := func() { g.y, g.column = g.y+height+3, 0 }
	for line := range strings.Lines(text) {
		letters := []rune(canvas.Printable(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "    ")))
		for piece := range slices.Chunk(letters, columns) {
			if g.column+len(piece) > columns {
				newLine()
			}
			if g.y > g.maxY {
				return
			}
			x := canvas.Margin + float64(g.column)*width
			g.page.Fill(canvas.Rect(x, g.y, float64(len(piece))*width-1, height), background)
			g.page.Text(x-0.5, g.y+height/2, string(piece), g.style)
			g.column, g.page.Height = g.column+len(piece), g.y+height
		}
		if strings.HasSuffix(line, "\n") {
			newLine()
		}
	}
}
