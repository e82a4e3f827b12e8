package container

import (
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/lzwlab/lzwlab/lzw"
)

// The tags of TIFF 6.0 that lead to the streams.
const (
	tagWidth           = 256
	tagHeight          = 257
	tagBitsPerSample   = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagStripOffsets    = 273
	tagSamplesPerPixel = 277
	tagRowsPerStrip    = 278
	tagStripByteCounts = 279
	tagPlanar          = 284
	tagPredictor       = 317
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileByteCounts  = 325
	tagSubDirectories  = 330
	tagSubsampling     = 530

	compressionLZW   = 5
	photometricYCbCr = 6
)

// Blank tiles may share their bytes. Parts that cover the file more often than
// maxOverlap, plus overlapSlack bytes, would only make a small file slow to read.
const (
	maxOverlap   = 2
	overlapSlack = 64 << 20
)

var errOverlap = errors.New("its directories or strips overlap many times over")

// A tiffWalk visits each directory once.
type tiffWalk struct {
	*tiffFile
	out    *File
	budget int64 // the bytes of directories and strips that may yet be visited
}

func (w *tiffWalk) spend(bytes int) error {
	if w.budget -= int64(bytes); w.budget < 0 {
		return errOverlap
	}
	return nil
}

func (f *File) parseTIFF(data []byte) error {
	t, first, err := openTIFF(data)
	if err != nil {
		return err
	}
	w := tiffWalk{t, f, maxOverlap*int64(len(data)) + overlapSlack}
	type link struct {
		offset uint64
		sub    bool // it leads to a further version of a page, such as a thumbnail
	}
	seen := map[uint64]bool{}
	page, sub := 0, 0
	for stack := []link{{offset: first}}; len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if at.offset == 0 || seen[at.offset] {
			continue
		}
		if seen[at.offset] = true; len(seen)+len(stack) > MaxStreams {
			return tooMany("directories")
		}
		dir, next, size, err := t.directory(at.offset)
		if err != nil && page == 0 {
			return err
		} else if err != nil {
			f.note("%v", err)
			continue
		}
		var name string
		if at.sub {
			sub++
			name = fmt.Sprintf("page %d.%d", page, sub)
		} else {
			page, sub = page+1, 0
			name = fmt.Sprint("page ", page)
		}
		subs := dir[tagSubDirectories]
		if subs.len() > MaxStreams {
			return tooMany("directories")
		}
		if err := errors.Join(w.spend(size+len(subs.raw)), w.image(dir, name)); err != nil {
			return err
		}
		stack = append(stack, link{next, at.sub})
		for i := subs.len() - 1; i >= 0; i-- {
			stack = append(stack, link{subs.at(i, 0), true})
		}
	}
	return nil
}

// image adds the strips or tiles of one directory.
func (w *tiffWalk) image(dir tiffDirectory, name string) error {
	if c := dir[tagCompression].at(0, 1); c != compressionLZW {
		w.out.note("%s is %s", name, tiffCompression(c))
		return nil
	}
	g := newTIFFGeometry(dir)
	part, offsets, counts := "strip", dir[tagStripOffsets], dir[tagStripByteCounts]
	if g.tiled {
		part = "tile"
		if dir[tagTileOffsets].len() > 0 { // early writers used the strips' tags for tiles
			offsets, counts = dir[tagTileOffsets], dir[tagTileByteCounts]
		}
	}
	if offsets.len() == 0 {
		w.out.note("%s uses LZW, but the offsets of its %ss are missing", name, part)
	}
	if err := w.spend(len(offsets.raw)); err != nil {
		return err
	}
	end := uint64(len(w.data))
	for i := range offsets.len() {
		// Without byte counts, a stream may run as far as the next one.
		offset := offsets.at(i, 0)
		count := counts.at(i, min(offsets.at(i+1, end)-offset, end-offset))
		if count == 0 {
			w.out.note("%s leaves some %ss empty", name, part)
			continue
		}
		start := min(offset, end)
		s := Stream{
			Name: fmt.Sprintf("%s %s %d", name, part, i+1), Offset: int64(start),
			Data:   w.data[start:][:min(count, end-start)],
			Config: lzw.Config{Format: lzw.TIFF, Size: g.size(uint64(i))},
			Notes:  []string{g.describe(uint64(i))},
		}
		if err := w.spend(len(s.Data)); err != nil {
			return err
		}
		annotateTIFF(&s, dir, count)
		if err := w.out.add(s); err != nil {
			return err
		}
	}
	return nil
}

// annotateTIFF notes what is unusual in a stream of the declared size, and
// puts its bits in the usual order.
func annotateTIFF(s *Stream, dir tiffDirectory, declared uint64) {
	if p := dir[tagPredictor].at(0, 1); p != 1 {
		s.Notes = append(s.Notes, fmt.Sprintf("predictor %d: the bytes are differences", p))
	}
	if dir[tagFillOrder].at(0, 1) == 2 {
		reversed := make([]byte, len(s.Data))
		for i, b := range s.Data {
			reversed[i] = bits.Reverse8(b)
		}
		s.Data, s.Notes = reversed, append(s.Notes, "fill order 2: each byte is stored reversed")
	}
	if len(s.Data) >= 2 && s.Data[0] == 0 && s.Data[1]&1 == 1 {
		s.Notes = append(s.Notes, "old style: least significant bit first, no early change")
	}
	if len(s.Data) == 0 {
		s.Err = errors.New("it lies past the end of the file")
	} else if uint64(len(s.Data)) < declared {
		s.Notes = append(s.Notes, noteCut)
	}
}

func tiffCompression(c uint64) string {
	names := map[uint64]string{
		2: "CCITT run lengths", 3: "CCITT Group 3", 4: "CCITT Group 4", 6: "JPEG", 7: "JPEG", 8: "Deflate",
		32773: "PackBits", 32946: "Deflate", 34712: "JPEG 2000", 34925: "LZMA", 50000: "Zstandard", 50001: "WebP",
	}
	switch {
	case c == 1:
		return "not compressed"
	case names[c] != "":
		return "compressed with " + names[c]
	}
	return fmt.Sprint("compressed with method ", c)
}

// A tiffGeometry gives the decoded size of each strip or tile. Its fields are
// below 2^32, and none that divides is zero.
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

// size returns the decoded size of a part, or 0 if the tags do not settle it.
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
