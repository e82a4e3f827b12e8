package stats

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os"
	"os/exec"
	"strings"
	"testing"

	"golang.org/x/image/bmp"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
	"github.com/lzwlab/lzwlab/pkg/sample"
)

func TestPredictorTakesTheDifferencesOfWholeSamples(t *testing.T) {
	row := image.Rect(0, 0, 2, 1)
	for _, test := range []struct {
		img                 image.Image
		pixels, differences string
	}{
		{&image.Gray{Pix: []byte{10, 7}, Stride: 2, Rect: row}, "\x0a\x07", "\x0a\xfd"},
		{&image.Gray16{Pix: []byte{1, 0xff, 2, 1}, Stride: 4, Rect: row}, "\xff\x01\x01\x02", "\xff\x01\x02\x00"},
		{&image.NRGBA{Pix: []byte{1, 2, 3, 255, 2, 4, 6, 255}, Stride: 8, Rect: row}, "\x01\x02\x03\x02\x04\x06", "\x01\x02\x03\x01\x02\x03"},
		{&image.NRGBA{Pix: []byte{1, 2, 3, 9, 1, 2, 3, 10}, Stride: 8, Rect: row}, "\x01\x02\x03\x09\x01\x02\x03\x0a", "\x01\x02\x03\x09\x00\x00\x00\x01"},
		{&image.Paletted{Pix: []byte{1, 0}, Stride: 2, Rect: row, Palette: color.Palette{color.White, color.Black}}, "\x01\x00", "\x01\xff"},
	} {
		var file bytes.Buffer
		mustSucceed(t, png.Encode(&file, test.img))
		if p := PredictorOf(Bytes("a.png", file.Bytes())); p.Err != nil || string(p.Pixels.Data) != test.pixels || string(p.Differences.Data) != test.differences {
			t.Errorf("%T gives % x and % x, %v", test.img, p.Pixels.Data, p.Differences.Data, p.Err)
		}
	}
	var file bytes.Buffer
	mustSucceed(t, bmp.Encode(&file, image.NewGray(row)))
	if note := PredictorOf(Bytes("a.bmp", file.Bytes())).Note; note != "2 × 1 pixels of 8-bit grey." {
		t.Errorf("a grey bitmap is %q", note)
	}
}

func TestPredictorMendsWhatLZWMakesLarger(t *testing.T) {
	for _, colour := range []bool{false, true} {
		for _, deep := range []bool{false, true} {
			p := PredictorOf(Bytes("scan", sample.Scan(colour, deep, 1)))
			if !(p.Predicted.Ratio() > max(p.Plain.Ratio(), 1)) || p.Plain.Ratio() < 1 != deep || p.Bits == 16 != deep || p.Samples == 3 != colour {
				t.Errorf("got\n%v", p)
			}
		}
	}
}

func TestPredictorSaysWhatItCannotRead(t *testing.T) {
	scan := sample.Scan(false, false, 1)
	wantError(t, PredictorOf(Text("no picture")).Err, "is not a BMP, PNG")
	wantError(t, PredictorOf(Bytes("cut", scan[:len(scan)/2])).Err, "cut")
	wantError(t, PredictorOf(Bytes("a.png", sample.PNG(5000, 1)).Sampled(100)).Err, "is a sample")
	wantError(t, PredictorOf(Text("II+\x00\x08\x00\x00\x00")).Err, "BigTIFF")
	oneBit := bytes.Replace(scan, []byte("\x02\x01\x03\x00\x01\x00\x00\x00\x08"), []byte("\x02\x01\x03\x00\x01\x00\x00\x00\x01"), 1)
	wantError(t, PredictorOf(Bytes("fax", oneBit)).Err, "1-bit samples")
}

func TestPredictorReadsTheWholeOfASampledPicture(t *testing.T) {
	t.Chdir(t.TempDir())
	whole := Bytes("scan.tif", sample.Scan(false, false, 1))
	mustSucceed(t, os.WriteFile(whole.Name, whole.Data, 0o644))
	want := PredictorOf(whole).String()
	for _, in := range []Input{whole.Sampled(5000), Load(5000, whole.Name)[0], Load(5000, whole.Name).Within(1000)[0]} {
		if got := PredictorOf(in).String(); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestAdvisedPredictorGivesTheStatedSize(t *testing.T) {
	tiffcp, shell := testenv.Tool(t, "tiffcp"), testenv.Tool(t, "sh")
	t.Chdir(t.TempDir())
	mustSucceed(t, os.WriteFile("raw.tif", sample.Scan(false, true, 1), 0o644))
	advice := func(arguments ...string) *Recommendation {
		mustSucceed(t, exec.Command(tiffcp, append(arguments, "my scan.tif")...).Run())
		in := File("my scan.tif")
		return Recommend(in, untimed.Compare(in)...)
	}
	for _, arguments := range [][]string{{"raw.tif"}, {"-B", "raw.tif"}, {"-c", "lzw", "raw.tif"}} {
		rec := advice(arguments...)
		if !strings.Contains(rec.Text, "LZW makes them larger") || exec.Command(shell, "-c", rec.Command).Run() != nil {
			t.Fatalf("after tiffcp %v, the advice is %v", arguments, rec)
		}
		want := float64(rec.Prediction.Predicted.OutputBytes)
		wantNear(t, "the size that tiffcp gives", float64(File("my scan-predictor.tif").Size), want, want/100)
	}
	// A file that has the predictor gains nothing from it, however many pictures it holds.
	for _, arguments := range [][]string{{"-c", "lzw:2", "raw.tif"}, {"-c", "lzw:2", "raw.tif", "raw.tif"}} {
		if rec := advice(arguments...); rec.Command != "" {
			t.Errorf("after tiffcp %v, the advice is %v", arguments, rec)
		}
	}
	if rec := advice("raw.tif", "raw.tif"); !strings.Contains(rec.Text, "saves 7.") && !strings.Contains(rec.Text, "saves 8.") {
		t.Errorf("two pictures should save as much as one, about 8%%: %v", rec)
	}
}

func TestPredictorOnARealScan(t *testing.T) {
	// tifffile writes this picture in 133,471 bytes, with its header.
	p := PredictorOf(File(testenv.Path(t, "field/scan16.tif")))
	wantNear(t, "the size with the predictor", float64(p.Predicted.OutputBytes), 133_471, 500)
}
