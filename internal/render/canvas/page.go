package canvas

import "image/color"

// The measures that all the project's pictures share.
const (
	PageWidth = 720
	Margin    = 12
)

// The colours of a light page, as the interactive charts have them.
var (
	White = color.NRGBA{0xff, 0xff, 0xff, 0xff}
	Ink   = color.NRGBA{0x1f, 0x23, 0x28, 0xff}
	Muted = color.NRGBA{0x57, 0x60, 0x6a, 0xff} // notes and the labels of axes
	Grey  = color.NRGBA{0x8c, 0x95, 0x9f, 0xff} // axes and edges
	Faint = color.NRGBA{0xe4, 0xe5, 0xe7, 0xff} // grid lines and frames
)

// The styles of ordinary text and of small print.
var (
	Body = Style{Size: 12, Colour: Ink}
	Note = Style{Size: 12, Colour: Muted}
)

var titleStyle = Style{Font: Bold, Size: 15, Colour: Ink}

// HeadingWidth returns the width of the narrowest page that holds the heading of [NewPage].
func HeadingWidth(title, note string) float64 {
	return min(max(titleStyle.Width(title), Note.Width(note))+2*Margin, PageWidth)
}

// NewPage starts a drawing with a title and a note, either of which may be
// empty. Its height is where they end, and grows as the caller adds to it.
func NewPage(title, note string) *Drawing {
	d := &Drawing{Width: PageWidth, Title: title}
	d.Height = d.Paragraph(Margin, Margin-2, PageWidth-2*Margin, 4, title, titleStyle)
	if note != "" {
		d.Height = d.Paragraph(Margin, d.Height+2, PageWidth-2*Margin, 6, note, Note)
	}
	return d
}
