package sample

import (
	"encoding/binary"
	"slices"
)

// The dimensions of a scan.
const scanWidth, scanHeight = 480, 240

// Scan returns an uncompressed TIFF file of the landscape of [Photo] as a good
// scanner gives it: smooth, with a fine grain. It has 480 × 240 pixels, in colour
// or in grey, with 16 bits in a sample if deep is set and 8 otherwise.
//
// LZW alone makes the 16-bit pictures larger, and the horizontal predictor mends that.
func Scan(colour, deep bool, seed int64) []byte {
	samples, bits, photometric := 1, 8, uint32(1) // 1 means that 0 is black
	if colour {
		samples, photometric = 3, 2 // 2 means RGB
	}
	if deep {
		bits = 16
	}
	file := newTIFF()
	var pixels []byte
	paint(scanWidth, scanHeight, seed, func(c rgb, grain uint64) {
		if !colour {
			c[0] = 0.3*c[0] + 0.59*c[1] + 0.11*c[2]
		}
		for i := range samples {
			value := uint16(min(max(256*c[i]+float64(grain>>(8*i)&15), 0), 0xffff))
			if deep {
				pixels = append(pixels, byte(value))
			}
			pixels = append(pixels, byte(value>>8))
		}
	})
	depths := uint32(bits)
	if colour {
		depths = file.place(slices.Repeat(binary.LittleEndian.AppendUint16(nil, uint16(bits)), samples))
	}
	return file.finish([]tiffField{
		{256, tiffShort, 1, scanWidth},
		{257, tiffShort, 1, scanHeight},
		{258, tiffShort, uint32(samples), depths},
		{259, tiffShort, 1, 1}, // no compression
		{262, tiffShort, 1, photometric},
		{273, tiffLong, 1, file.place(pixels)},
		{277, tiffShort, 1, uint32(samples)},
		{278, tiffShort, 1, scanHeight}, // rows in a strip
		{279, tiffLong, 1, uint32(len(pixels))},
	})
}
