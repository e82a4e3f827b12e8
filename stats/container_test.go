package stats

import (
	"bytes"
	"image"
	"image/gif"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/pkg/sample"
)

func TestSampleFilesComeApart(t *testing.T) {
	img, err := gif.Decode(bytes.NewReader(sample.GIF(1)))
	mustSucceed(t, err)
	pixels := img.(*image.Paletted).Pix
	for kind, test := range map[string]struct{ file, want []byte }{
		"GIF": {sample.GIF(1), pixels}, "TIFF": {sample.TIFF(1), pixels}, "PDF": {sample.PDF(1), []byte("BT /F1")},
	} {
		c := ContainerOf(Bytes("file", test.file))
		mustSucceed(t, c.Err)
		var data []byte
		for _, s := range c.Streams {
			mustSucceed(t, s.Err)
			data = append(data, s.Data...)
		}
		if c.Kind != kind || !bytes.HasPrefix(data, test.want) {
			t.Errorf("%s: got\n%v", kind, c)
		}
		codes := c.Streams[0].Table()
		if bits := codes.Strings("bits")[0]; strings.TrimRight(bits, "0") != "1" || codes.Strings("remark")[0] != "clear code" {
			t.Errorf("%s does not start with a clear code:\n%v", kind, codes.Head(3))
		}
	}
}

func TestCutFileGivesWhatIsLeft(t *testing.T) {
	file := sample.GIF(1)
	c := ContainerOf(Bytes("cut", file[:len(file)/2]))
	if len(c.Streams) != 1 || c.Streams[0].Err == nil || len(c.Streams[0].Data) == 0 {
		t.Errorf("got\n%v", c)
	}
	wantError(t, ContainerOf(Bytes("big", file).Sampled(100)).Err, "is a sample")
}
