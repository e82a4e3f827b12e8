package picture

import (
	"bytes"
	"encoding/binary"
	"image"
)

// orientation returns the Exif orientation of a JPEG file, or 0 if it has none.
func orientation(jpeg []byte) int {
	const startOfScan, app1, orientationTag = 0xda, 0xe1, 0x112
	for rest := jpeg[min(2, len(jpeg)):]; len(rest) >= 4 && rest[0] == 0xff && rest[1] != startOfScan; {
		end := min(max(2+int(binary.BigEndian.Uint16(rest[2:])), 4), len(rest))
		tiff, isExif := bytes.CutPrefix(rest[4:end], []byte("Exif\x00\x00"))
		if rest[1] != app1 || !isExif || len(tiff) < 8 {
			rest = rest[end:]
			continue
		}
		var order binary.ByteOrder = binary.BigEndian
		if tiff[0] == 'I' {
			order = binary.LittleEndian
		}
		directory := tiff[min(int64(order.Uint32(tiff[4:])), int64(len(tiff))):]
		for i := 0; 2+12*(i+1) <= len(directory) && i < int(order.Uint16(directory)); i++ {
			if field := directory[2+12*i:]; order.Uint16(field) == orientationTag {
				return int(order.Uint16(field[8:]))
			}
		}
		break
	}
	return 0
}

// upright undoes an Exif orientation.
func upright(img *image.RGBA, orientation int) *image.RGBA {
	if orientation < 2 || orientation > 8 {
		return img
	}
	width, height := img.Rect.Dx(), img.Rect.Dy()
	transposed := orientation >= 5
	mirrorX := orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8
	mirrorY := orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7
	size := image.Pt(width, height)
	if transposed {
		size = image.Pt(height, width)
	}
	out := image.NewRGBA(image.Rectangle{Max: size})
	for y := range height {
		for x := range width {
			toX, toY := x, y
			if mirrorX {
				toX = width - 1 - x
			}
			if mirrorY {
				toY = height - 1 - y
			}
			if transposed {
				toX, toY = toY, toX
			}
			out.SetRGBA(toX, toY, img.RGBAAt(x, y))
		}
	}
	return out
}
