package container

import (
	"fmt"
	"math"
)

// A tiffGeometry works out the decoded size of each strip or tile. Its fields are
// below 2^32, and those that are used as divisors are never zero.
type tiffGeometry struct {
	tiled           bool
	width, rows     uint64 // of a strip or tile
	height          uint64 // of the image
	samples, bits   uint64 // of one pixel in one plane, and of one sample
	planar          bool
	across, down    uint64 // the pixels that share one Cb and one Cr sample
	partsInOnePlane uint64
}

func newTIFFGeometry(dir tiffDirectory) tiffGeometry {
	get := func(tag uint64, i int, absent uint64) uint64 { return min(dir[tag].at(i, absent), math.MaxUint32) }
	g := tiffGeometry{
		tiled: dir[tagTileWidth].len() > 0, planar: get(tagPlanar, 0, 1) == 2,
		width: get(tagWidth, 0, 0), height: get(tagHeight, 0, 0), rows: get(tagRowsPerStrip, 0, 0),
		samples: get(tagSamplesPerPixel, 0, 1), bits: get(tagBitsPerSample, 0, 1), across: 1, down: 1,
	}
	if g.rows == 0 {
		g.rows = max(g.height, 1)
	}
	g.partsInOnePlane = max(ceilDiv(g.height, g.rows), 1)
	if g.tiled {
		g.width, g.rows = get(tagTileWidth, 0, 0), get(tagTileHeight, 0, 0)
	}
	if get(tagPhotometric, 0, 0) == photometricYCbCr && g.samples == 3 {
		g.across, g.down = max(get(tagSubsampling, 0, 2), 1), max(get(tagSubsampling, 1, 2), 1)
	}
	if g.planar {
		g.samples = 1
	}
	return g
}

// rowsOf returns the height of a part. Tiles are padded; the last strip is not.
func (g tiffGeometry) rowsOf(part uint64) uint64 {
	if g.tiled {
		return g.rows
	}
	return min(g.rows, g.height-part%g.partsInOnePlane*g.rows)
}

// size returns the decoded size of a part, or 0 if the tags do not determine it.
func (g tiffGeometry) size(part uint64) int64 {
	width, rows, samples := g.width, g.rowsOf(part), g.samples
	if g.across*g.down > 1 {
		if g.planar { // writers disagree on the size of subsampled planes
			return 0
		}
		width, rows, samples = ceilDiv(width, g.across), ceilDiv(rows, g.down), g.across*g.down+2
	}
	if float64(width)*float64(rows)*float64(samples)*float64(g.bits) > 1<<60 {
		return 0
	}
	return int64(ceilDiv(width*samples*g.bits, 8) * rows)
}

func (g tiffGeometry) describe(part uint64) string {
	return fmt.Sprintf("%d×%d pixels of %d×%d bits", g.width, g.rowsOf(part), g.samples, g.bits)
}

func ceilDiv(a, b uint64) uint64 { return (a + b - 1) / b }
