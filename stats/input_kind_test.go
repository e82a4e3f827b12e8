package stats

import (
	"bytes"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/lzwlab/lzwlab/internal/base/textfile"
	"github.com/lzwlab/lzwlab/lzw"
)

func TestOtherEncodingsReadAsTextAndAreMeasuredAsBytes(t *testing.T) {
	text := strings.Repeat("Não é só o coração – disse ela com calma. ", 60)
	for kind, e := range map[string]encoding.Encoding{
		"text (UTF-16)":       unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"text (Windows-1252)": charmap.Windows1252,
	} {
		data, err := e.NewEncoder().Bytes([]byte(text))
		mustSucceed(t, err)
		in := Bytes("x", data)
		costs, dictionary := Costs(in, lzw.Config{}), DictionaryOf(in, lzw.Config{})
		var read []byte
		for _, s := range costs.Spans {
			read = append(read, costs.Decoded(s)...)
		}
		if !costs.IsText || string(read) != text || !bytes.Equal(costs.Window.Data, data) || (Inputs{in}).Table().Strings("kind")[0] != kind {
			t.Errorf("%s reads %.60q", kind, read)
		}
		for _, p := range dictionary.Top[:5] {
			if decoded := dictionary.Decoded(p); !utf8.Valid(decoded) || !strings.Contains(text, string(decoded)) || !bytes.Contains(data, p.Text) {
				t.Errorf("%s has the phrase %q, which reads %q", kind, p.Text, decoded)
			}
		}
	}
}

func TestSampleOfUTF16StaysInStep(t *testing.T) {
	data := bytes.Repeat([]byte("a\x00 \x00"), 100_000)
	for limit := 2 * minPiece; limit < 2*minPiece+4; limit++ {
		sample := Bytes("x", data).Sampled(limit).Data
		if text := textfile.Guess(sample).Part(sample, 0, len(sample)); len(sample) != limit || len(bytes.Trim(text, "a ")) > 0 {
			t.Errorf("a sample of %d bytes has %d, and reads %.20q", limit, len(sample), bytes.Trim(text, "a "))
		}
	}
}
