package stats

import (
	"image"
	"image/draw"
	"slices"
	"testing"

	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/picture"
	"github.com/lzwlab/lzwlab/pkg/sample"
)

func mean(values []float64) (sum float64) {
	for _, v := range values {
		sum += v
	}
	return sum / float64(len(values))
}

func TestCostsAddUpToThePayload(t *testing.T) {
	in := Sample("prose", 20_000)
	eachMethod(t, func(t *testing.T, cfg lzw.Config) {
		cfg.BlockSize = 0
		m := Costs(in, cfg)
		mustSucceed(t, m.Err)
		want := float64(untimed.Measure(in, cfg).PayloadBits) / 20_000
		wantNear(t, "the bits per byte", m.BitsPerByte, want, 0.005)
		wantNear(t, "the strip's mean", mean(m.Strip), want, 0.01)
		var at int64
		for _, s := range m.Spans {
			if s.Offset != at || s.Learnt >= at {
				t.Fatalf("%+v comes at %d", s, at)
			}
			at += int64(s.Len)
		}
		if at < costWindow || at != int64(len(m.Window.Data)) || !m.IsText || m.Picture != nil {
			t.Errorf("the spans cover %d bytes of a window of %d", at, len(m.Window.Data))
		}
	})
}

func TestPixelCostsLieWhereTheDetailIs(t *testing.T) {
	for _, size := range []image.Point{{101, 80}, {1030, 40}} {
		img := image.NewRGBA(image.Rectangle{Max: size})
		draw.Draw(img, image.Rect(0, 0, size.X/2, size.Y/2), &image.Gray{Pix: sample.Noise(size.X*size.Y, 1), Stride: size.X, Rect: img.Rect}, image.Point{}, draw.Src)
		for _, p := range []picture.Picture{picture.New("", img), picture.New("", img).Reduce(64)} {
			m := Costs(Bitmap("corner", p), lzw.Config{})
			rows, columns := len(m.Pixels), len(m.Pixels[0])
			if m.Picture.Bounds().Size() != image.Pt(columns, rows) || columns != min(size.X, maxCostSide) {
				t.Fatalf("a grid of %d × %d for %v", columns, rows, m.Picture.Bounds())
			}
			top, bottom := m.Pixels[rows/4], m.Pixels[3*rows/4]
			if noisy := mean(top[:columns/2-2]); noisy < 6 || mean(top[columns/2+2:]) > noisy/3 || mean(bottom) > noisy/3 {
				t.Errorf("%v: the noise is not at the top left", size)
			}
			total := m.BitsPerByte * float64(m.InputBytes)
			wantNear(t, "the pixels' bits", mean(slices.Concat(m.Pixels...))*float64(size.X*size.Y), total, 0.15*total)
		}
	}
}
