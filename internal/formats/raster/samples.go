package raster

import (
	"image"
	"image/color"
	"image/draw"
	"slices"
)

// Samples are a picture's pixels as a TIFF file holds them: row after row from
// the top, with nothing between the rows.
type Samples struct {
	Data          []byte
	Width, Height int
	PerPixel      int  // 1 for grey or a palette, 3 for colour, and 4 with transparency
	Bits          int  // 8 or 16
	Palette       bool // the samples are indexes of colours, not brightnesses
}

// SamplesOf returns the samples of a picture that Decode has returned, with
// those of 16 bits in the given byte order.
func SamplesOf(img image.Image, littleEndian bool) Samples {
	size := img.Bounds().Size()
	s := Samples{Width: size.X, Height: size.Y, PerPixel: 4, Bits: 8}
	var pix []byte
	var stride int
	switch img := img.(type) {
	case *image.Gray:
		pix, stride, s.PerPixel = img.Pix, img.Stride, 1
	case *image.Gray16:
		pix, stride, s.PerPixel, s.Bits = img.Pix, img.Stride, 1, 16
	case *image.Paletted:
		pix, stride, s.PerPixel, s.Palette = img.Pix, img.Stride, 1, !isGreyScale(img.Palette)
	case *image.RGBA:
		pix, stride = img.Pix, img.Stride
	case *image.NRGBA:
		pix, stride = img.Pix, img.Stride
	case *image.RGBA64:
		pix, stride, s.Bits = img.Pix, img.Stride, 16
	case *image.NRGBA64:
		pix, stride, s.Bits = img.Pix, img.Stride, 16
	default:
		rgba := image.NewRGBA(img.Bounds())
		draw.Draw(rgba, rgba.Rect, img, rgba.Rect.Min, draw.Src)
		pix, stride = rgba.Pix, rgba.Stride
	}
	step := s.PerPixel * s.Bits / 8 // from one pixel to the next in pix
	if opaque, ok := img.(interface{ Opaque() bool }); s.PerPixel == 4 && ok && opaque.Opaque() {
		s.PerPixel = 3
	}
	kept := s.PerPixel * s.Bits / 8
	s.Data = make([]byte, 0, s.Width*s.Height*kept)
	for y := range s.Height {
		for pixel := range slices.Chunk(pix[y*stride:][:s.Width*step], step) {
			s.Data = append(s.Data, pixel[:kept]...)
		}
	}
	if s.Bits == 16 && littleEndian { // package image keeps the high byte first
		for sample := range slices.Chunk(s.Data, 2) {
			sample[0], sample[1] = sample[1], sample[0]
		}
	}
	return s
}

// isGreyScale reports whether each index is its own shade of grey, which is how BMP stores a grey picture.
func isGreyScale(palette color.Palette) bool {
	for i, c := range palette {
		if r, g, b, _ := c.RGBA(); r != uint32(i)*0x101 || g != r || b != r {
			return false
		}
	}
	return true
}
