package lzw

import (
	"bytes"
	stdlzw "compress/lzw"
	"encoding/binary"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"golang.org/x/image/tiff"
	tifflzw "golang.org/x/image/tiff/lzw"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

// rowLength is the width of the pictures that these tests put data in.
const rowLength = 500

// interopInputs returns data of several kinds, in whole rows.
func interopInputs() [][]byte {
	return [][]byte{wordSoup(rowLength), noise(4000, 256), make([]byte, 100_000), changing(600_000)}
}

func tempFile(t testing.TB, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// wrapGIF returns a GIF file around the codes of size pixels.
func wrapGIF(codes []byte, litWidth, size int) []byte {
	dims := binary.LittleEndian.AppendUint32(nil, uint32(size/rowLength<<16|rowLength))
	file := slices.Concat([]byte("GIF89a"), dims, []byte{0xF0 | byte(litWidth-1), 0, 0})
	for i := range 1 << litWidth {
		file = append(file, byte(i), byte(i), byte(i))
	}
	file = slices.Concat(file, []byte{',', 0, 0, 0, 0}, dims, []byte{0, byte(litWidth)})
	for part := range slices.Chunk(codes, 255) {
		file = append(append(file, byte(len(part))), part...)
	}
	return append(file, 0, ';')
}

// unwrapGIF returns the codes of a GIF file's first image.
func unwrapGIF(file []byte) (codes []byte, litWidth int) {
	palette := func(flags byte) int { return int(flags>>7) * 3 << (flags&7 + 1) }
	subBlocks := func() (data []byte) {
		for ; file[0] != 0; file = file[1+int(file[0]):] {
			data = append(data, file[1:1+int(file[0])]...)
		}
		file = file[1:]
		return data
	}
	for file = file[13+palette(file[10]):]; file[0] == '!'; subBlocks() {
		file = file[2:]
	}
	file = file[10+palette(file[9]):]
	litWidth, file = int(file[0]), file[1:]
	return subBlocks(), litWidth
}

func gifPixels(t testing.TB, file []byte) (indexes, greys []byte) {
	t.Helper()
	img, err := gif.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	picture := img.(*image.Paletted)
	for _, index := range picture.Pix {
		greys = append(greys, picture.Palette[index].(color.RGBA).R)
	}
	return picture.Pix, greys
}

// wantGIFReaders checks codes with Go's reader and gifsicle, and returns gifsicle's own codes for them.
func wantGIFReaders(t testing.TB, codes []byte, litWidth int, want []byte) []byte {
	t.Helper()
	file := wrapGIF(codes, litWidth, len(want))
	indexes, _ := gifPixels(t, file)
	wantSame(t, indexes, want)
	// Flipping twice makes gifsicle decode the picture and encode it afresh.
	file = runTool(t, runTool(t, file, "gifsicle", "--flip-horizontal"), "gifsicle", "--flip-horizontal")
	indexes, greys := gifPixels(t, file)
	wantSame(t, greys, want)
	codes, litWidth = unwrapGIF(file)
	wantData(t, codes, Config{Format: GIF, LitWidth: litWidth}, indexes)
	return codes
}

// wrapTIFF returns a grey TIFF file around one strip of size pixels.
func wrapTIFF(strip []byte, size int) []byte {
	tags := [][2]int{{256, rowLength}, {257, size / rowLength}, {258, 8}, {259, 5}, {262, 1}, {273, 0}, {278, size / rowLength}, {279, len(strip)}}
	tags[5][1] = 8 + 2 + 12*len(tags) + 4
	le := binary.LittleEndian
	file := le.AppendUint16([]byte("II*\x00\x08\x00\x00\x00"), uint16(len(tags)))
	for _, tag := range tags {
		file = le.AppendUint32(append(le.AppendUint16(file, uint16(tag[0])), 4, 0, 1, 0, 0, 0), uint32(tag[1]))
	}
	return append(append(file, 0, 0, 0, 0), strip...)
}

// unwrapTIFF returns the only strip of a little-endian TIFF file.
func unwrapTIFF(file []byte) []byte {
	le := binary.LittleEndian
	dir, values := file[le.Uint32(file[4:]):], map[uint16]uint32{}
	for entry := range slices.Chunk(dir[2:2+12*int(le.Uint16(dir))], 12) {
		values[le.Uint16(entry)] = le.Uint32(entry[8:])
	}
	return file[values[273]:][:values[279]]
}

// wantTIFFReaders checks a strip with x/image's reader and libtiff, and returns libtiff's own strip for it.
func wantTIFFReaders(t testing.TB, strip, want []byte) []byte {
	t.Helper()
	file := wrapTIFF(strip, len(want))
	img, err := tiff.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	wantSame(t, img.(*image.Gray).Pix, want)
	recode := func(compression string) []byte {
		out := tempFile(t, nil)
		runTool(t, nil, "tiffcp", "-L", "-c", compression, "-r", strconv.Itoa(len(want)/rowLength), tempFile(t, file), out)
		recoded, err := os.ReadFile(out)
		if err != nil {
			t.Fatal(err)
		}
		return unwrapTIFF(recoded)
	}
	wantSame(t, recode("none"), want)
	strip = recode("lzw")
	wantData(t, strip, Config{Format: TIFF}, want)
	return strip
}

// wantPDFReaders checks a stream with qpdf.
func wantPDFReaders(t testing.TB, stream []byte, early Switch, want []byte) {
	t.Helper()
	file, xref := []byte("%PDF-1.4\n"), "xref\n0 4\n0000000000 65535 f \n"
	for i, object := range []string{
		"<</Type/Catalog/Pages 2 0 R>>",
		"<</Type/Pages/Kids[]/Count 0>>",
		fmt.Sprintf("<</Filter/LZWDecode/DecodeParms<</EarlyChange %d>>/Length %d>>\nstream\n%s\nendstream", flagIf(early != Off, 1), len(stream), stream),
	} {
		xref += fmt.Sprintf("%010d 00000 n \n", len(file))
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	file = fmt.Appendf(file, "%strailer\n<</Size 4/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", xref, len(file))
	wantSame(t, runTool(t, nil, "qpdf", "--show-object=3", "--filtered-stream-data", tempFile(t, file)), want)
}

// wantZReaders checks a .Z file with gzip and ncompress.
func wantZReaders(t testing.TB, file, want []byte) {
	t.Helper()
	wantSame(t, runTool(t, file, "gzip", "-dc"), want)
	wantSame(t, runTool(t, file, "compress", "-dc"), want)
}

func TestZWithGzipAndNcompress(t *testing.T) {
	for bits := minCodeBits; bits <= maxZBits; bits++ {
		for _, data := range append(interopInputs(), nil) {
			for _, full := range []Full{Adaptive, Reset, Freeze} {
				wantZReaders(t, mustCompress(t, data, Config{Format: Z, MaxBits: bits, Full: full}), data)
			}
			if bits > minCodeBits { // some releases of ncompress cannot read their own 9-bit files
				theirs := runTool(t, data, "compress", "-fc", "-b", strconv.Itoa(bits))
				wantData(t, theirs, Config{}, data)
				wantSame(t, mustCompress(t, data, Config{Format: Z, MaxBits: bits}), theirs)
			}
		}
	}
}

func TestZIsNcompresssOnTheCorpus(t *testing.T) {
	var all []byte
	for _, name := range corpusFiles {
		data := testenv.Read(t, "corpus/"+name)
		wantSame(t, mustCompress(t, data, Config{Format: Z}), runTool(t, data, "compress", "-fc"))
		all = append(all, data...)
	}
	all = bytes.Repeat(all, 4) // past 8 MiB, where the ratio is rounded differently
	wantSame(t, mustCompress(t, all, Config{Format: Z}), runTool(t, all, "compress", "-fc"))
}

func TestGIFWithGifsicle(t *testing.T) {
	for _, data := range interopInputs() {
		for _, full := range []Full{Reset, Freeze, Adaptive} {
			wantGIFReaders(t, mustCompress(t, data, Config{Format: GIF, Full: full}), 8, data)
		}
	}
	for litWidth := 2; litWidth < 8; litWidth++ {
		data := noise(60_000, 1<<litWidth)
		wantGIFReaders(t, mustCompress(t, data, Config{Format: GIF, LitWidth: litWidth}), litWidth, data)
	}
}

func TestTIFFWithLibtiff(t *testing.T) {
	for _, data := range interopInputs() {
		wantTIFFReaders(t, mustCompress(t, data, Config{Format: TIFF}), data)
	}
}

func TestPDFWithQpdf(t *testing.T) {
	for _, data := range interopInputs() {
		for _, early := range []Switch{On, Off} {
			wantPDFReaders(t, mustCompress(t, data, Config{Format: PDF, EarlyChange: early}), early, data)
		}
	}
}

func TestBytesAreTheStandardLibrarys(t *testing.T) {
	check := func(data []byte, cfg Config, order stdlzw.Order) {
		var theirs bytes.Buffer
		w := stdlzw.NewWriter(&theirs, order, cfg.LitWidth)
		if _, err := w.Write(data); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		wantSame(t, mustCompress(t, data, cfg), theirs.Bytes())
		wantData(t, theirs.Bytes(), cfg, data)
	}
	for litWidth := 2; litWidth <= 8; litWidth++ {
		check(noise(80_000, 1<<litWidth), Config{Format: GIF, LitWidth: litWidth}, stdlzw.LSB)
	}
	for _, data := range append(interopInputs(), nil) {
		check(data, Config{Format: GIF, LitWidth: 8}, stdlzw.LSB)
		check(data, Config{Format: PDF, LitWidth: 8, EarlyChange: Off}, stdlzw.MSB)
	}
}

// The end code must be right wherever the last phrase falls: at a change of width, or on a full table.
func TestStrictReadersTakeEveryEnding(t *testing.T) {
	data := noise(4200, 256)
	for _, around := range []int{256, 770, 1800, 3950} {
		for n := around - 40; n < around+40; n++ {
			for cfg, open := range map[Config]func(io.Reader) io.Reader{
				{Format: GIF}:  func(r io.Reader) io.Reader { return stdlzw.NewReader(r, stdlzw.LSB, 8) },
				{Format: TIFF}: func(r io.Reader) io.Reader { return tifflzw.NewReader(r, tifflzw.MSB, 8) },
			} {
				got, err := io.ReadAll(open(bytes.NewReader(mustCompress(t, data[:n], cfg))))
				if err != nil {
					t.Fatalf("%d bytes with %q: %v", n, cfg, err)
				}
				wantSame(t, got, data[:n])
			}
		}
	}
}
