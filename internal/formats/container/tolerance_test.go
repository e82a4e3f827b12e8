package container

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/tiff"

	"github.com/lzwlab/lzwlab/internal/formats/predictor"
	"github.com/lzwlab/lzwlab/lzw"
)

// These tests build files that break the rules, and that the usual readers open.

func TestGIFWithStrayBytes(t *testing.T) {
	file, want := someGIF(20, 7, 5)
	second := int(must(parse(file)).Streams[1].Offset)
	control := bytes.LastIndex(file[:second], []byte{gifExtension, 0xf9})
	for _, at := range []int{control, control + 8, len(file) - 1} { // before an extension, an image and the trailer
		for _, stray := range []string{"\n", "\x00", "\r\n", "junk, and more! junk; here"} {
			f, got := decodeAll(t, slices.Concat(file[:at], []byte(stray), file[at:]))
			if !bytes.Equal(got, want) || len(f.Notes) != 1 || !strings.Contains(f.Notes[0], fmt.Sprint("at offset ", at)) {
				t.Errorf("%q at %d: %d frames, and the notes %q", stray, at, len(f.Streams), f.Notes)
			}
		}
	}
}

// stripTIFF returns the header and the directory of a BigTIFF with two strips of
// 4×2 grey pixels, whose offsets and byte counts are as given.
func stripTIFF(offsets, counts [2]uint64) []byte {
	order := binary.LittleEndian
	fields := [][2]uint64{{tagWidth, 4}, {tagHeight, 4}, {tagBitsPerSample, 8}, {tagCompression, 5}, {tagRowsPerStrip, 2}, {tagStripOffsets, 180}, {tagStripByteCounts, 196}}
	file := order.AppendUint64([]byte("II+\x00\x08\x00\x00\x00\x10\x00\x00\x00\x00\x00\x00\x00"), uint64(len(fields)))
	for _, field := range fields {
		count := uint64(1)
		if field[1] >= 180 { // the offset of a list
			count = 2
		}
		file = order.AppendUint16(order.AppendUint16(file, uint16(field[0])), 16)
		file = order.AppendUint64(order.AppendUint64(file, count), field[1])
	}
	file = append(file, make([]byte, 180-len(file))...)
	return must(binary.Append(file, order, [2][2]uint64{offsets, counts}))
}

func TestTIFFWithByteCountsOfZero(t *testing.T) {
	data := pixels(16)
	first, second := must(lzw.Compress(data[:8], lzw.Config{Format: lzw.TIFF})), must(lzw.Compress(data[8:], lzw.Config{Format: lzw.TIFF}))
	// The strips are stored in reverse order.
	offsets := [2]uint64{212 + uint64(len(second)), 212}
	f, got := decodeAll(t, slices.Concat(stripTIFF(offsets, [2]uint64{}), second, first))
	if !bytes.Equal(got, data) || !bytes.Equal(codesOf(f.Streams[1]), second) || !strings.Contains(fmt.Sprint(f.Streams[0].Notes), "byte count") {
		t.Errorf("got %v from %+v", got, f)
	}
	// With an offset of 0 too, the strip is left out, as in a sparse file.
	f, got = decodeAll(t, slices.Concat(stripTIFF([2]uint64{0, 212}, [2]uint64{0, uint64(len(second))}), second))
	if !bytes.Equal(got, data[8:]) || !slices.Equal(f.Notes, []string{"page 1 leaves some strips empty"}) {
		t.Errorf("got %v from %+v", got, f)
	}
}

// A sparseFile has zeros everywhere but in its parts, and counts the bytes that are read.
type sparseFile struct {
	parts map[int64][]byte
	read  int
}

func (f *sparseFile) ReadAt(p []byte, offset int64) (int, error) {
	clear(p)
	for start, part := range f.parts {
		if from, to := max(start, offset), min(start+int64(len(part)), offset+int64(len(p))); from < to {
			copy(p[from-offset:], part[from-start:])
		}
	}
	f.read += len(p)
	return len(p), nil
}

func TestHugeTIFFIsReadByOffset(t *testing.T) {
	const near, far = 3 << 30, 40 << 30
	strip := must(lzw.Compress(pixels(8), lzw.Config{Format: lzw.TIFF}))
	size := uint64(len(strip))
	file := &sparseFile{parts: map[int64][]byte{0: stripTIFF([2]uint64{near, far}, [2]uint64{size, size}), near: strip, far: strip}}
	f := must(Parse(io.NewSectionReader(file, 0, far+int64(size))))
	if len(f.Streams) != 2 || f.Streams[1].Offset != far || !bytes.Equal(codesOf(f.Streams[1]), strip) || file.read > 4<<10 {
		t.Errorf("got %+v after reading %d bytes", f, file.read)
	}
}

// undoPredictors returns the pixels of all the streams of a file.
func undoPredictors(t *testing.T, file []byte) (all []byte) {
	for _, s := range must(parse(file)).Streams {
		if s.Predictor == nil {
			t.Fatalf("%s has no predictor: %q", s.Name, s.Notes)
		}
		all = append(all, must(s.Predictor.Undo(must(lzw.Decompress(codesOf(s), s.Config))))...)
	}
	return all
}

func TestTIFFPredictorsOfTiffcp(t *testing.T) {
	colour, _ := someTIFF(70, 50)
	deep := image.NewGray16(image.Rect(0, 0, 70, 50))
	_, _ = rand.NewChaCha8([32]byte{}).Read(deep.Pix)
	var grey bytes.Buffer
	must(0, tiff.Encode(&grey, deep, nil))
	for _, test := range []struct {
		file  []byte
		flags string
	}{{colour, "-r 16"}, {colour, "-t -w 32 -l 16"}, {colour, "-p separate"}, {grey.Bytes(), "-L"}, {grey.Bytes(), "-B"}} {
		_, want := decodeAll(t, convert(t, test.file, "tiffcp -c lzw:1 "+test.flags+" IN OUT"))
		if !bytes.Equal(undoPredictors(t, convert(t, test.file, "tiffcp -c lzw:2 "+test.flags+" IN OUT")), want) {
			t.Errorf("%s: the pixels differ", test.flags)
		}
	}
}

func TestPDFPredictors(t *testing.T) {
	data := pixels(1200)
	for params, p := range map[string]predictor.Predictor{
		"/Predictor 2/Columns 10/Colors 3":             {Method: predictor.Horizontal, Columns: 10, Samples: 3, Bits: 8},
		"/Predictor 15/Columns 20/BitsPerComponent 16": {Method: predictor.PNGOptimum, Columns: 20, Samples: 1, Bits: 16},
		"/Predictor 12/Columns null":                   {Method: predictor.PNGUp, Columns: 1, Samples: 1, Bits: 8},
	} {
		packed := must(lzw.Compress(must(p.Apply(data)), lzw.Config{Format: lzw.PDF}))
		if !bytes.Equal(undoPredictors(t, somePDF(pdfStream("/Filter/LZWDecode/DecodeParms<<"+params+">>", packed))), data) {
			t.Errorf("%s: the pixels differ", params)
		}
	}
}

func TestPDFNullsAndOuterFilters(t *testing.T) {
	data := pixels(3000)
	packed := must(lzw.Compress(data, lzw.Config{Format: lzw.PDF}))
	var runs []byte
	for part := range slices.Chunk(packed, 128) {
		runs = append(append(runs, byte(len(part)-1)), part...)
	}
	runs = append(runs, 254, 0, 128, 'x') // three zeros, and the end
	sub := predictor.Predictor{Method: predictor.PNGSub, Columns: 7, Samples: 1, Bits: 8}
	const encrypted = "/Encrypt<</Filter/Standard/V 4/StmF/StdCF>>"
	for _, test := range []struct {
		trailer, dict string
		stream        []byte
		err           string
	}{
		{"/Encrypt null", "/Filter/LZWDecode/F null/DecodeParms null/Subtype null", packed, ""},
		{"/Encrypt 4 0 R", "/Filter[/LZWDecode null]/DecodeParms[<</EarlyChange null/Predictor 4 0 R>>]/F 4 0 R", packed, ""},
		{"/Encrypt<</Filter/Standard/V 4/StmF/Identity>>", "/Filter/LZWDecode", packed, ""},
		{"", "/Filter[/RunLengthDecode/LZWDecode]", runs, ""},
		{"", "/Filter[/FlateDecode/LZWDecode]/DecodeParms[<</Predictor 11/Columns 7>>null]", deflate(must(sub.Apply(packed))), ""},
		{"", "/Filter[/Crypt/LZWDecode]", packed, ""},
		{encrypted, "/Filter[/Crypt/LZWDecode]/DecodeParms[<</Name/Identity>>null]", packed, ""},
		{encrypted, "/Filter/LZWDecode", packed, "encrypted"},
		{"", "/Filter[/Crypt/LZWDecode]/DecodeParms[<</Name/StdCF>>null]", packed, "encrypted"},
		{"", "/Filter/LZWDecode/F(other.bin)", packed, "another file"},
	} {
		file := bytes.Replace(somePDF(pdfStream(test.dict, test.stream), "null"), []byte("/Root"), []byte(test.trailer+"/Root"), 1)
		if test.err != "" {
			if err := must(parse(file)).Streams[0].Err; !strings.Contains(fmt.Sprint(err), test.err) {
				t.Errorf("%s %s: the error is %v", test.trailer, test.dict, err)
			}
		} else if f, got := decodeAll(t, file); !bytes.Equal(got, data) || f.Streams[0].Predictor != nil {
			t.Errorf("%s %s: got %d bytes", test.trailer, test.dict, len(got))
		}
	}
}
