package mathml

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

var examples = map[string]string{
	`x^2_i`:                              "<msubsup><mi>x</mi><mi>i</mi><mn>2</mn></msubsup>",
	`2^{12.5}`:                           "<msup><mn>2</mn><mrow><mn>12.5</mn></mrow></msup>",
	`\frac12`:                            "<mfrac><mn>1</mn><mn>2</mn></mfrac>",
	`\sqrt[3]x`:                          "<mroot><mi>x</mi><mrow><mn>3</mn></mrow></mroot>",
	`\sum_i`:                             `<munder><mo movablelimits="true">∑</mo><mi>i</mi></munder>`,
	`\log_2 n`:                           `<msub><mi mathvariant="normal">log</mi><mn>2</mn></msub>`,
	`\mathbb{R}`:                         "ℝ",
	`\mathbf b`:                          "𝐛",
	`\left\lceil x \right.`:              "<mrow><mo>⌈</mo><mrow><mi>x</mi></mrow></mrow>",
	`\text{<b> c}`:                       "<mtext>&lt;b&gt;\u00a0c</mtext>",
	`\begin{cases}a&b\\c&d\end{cases}`:   "<mi>b</mi></mrow></mtd></mtr><mtr><mtd><mrow><mi>c</mi>",
	`\unheardof`:                         `<mtext>\unheardof`,
	`a}b`:                                "<mtext>}</mtext><mrow><mi>b</mi>",
	strings.Repeat("{", 10_000) + "deep": "deep</mtext>",
}

func TestFromTeX(t *testing.T) {
	for tex, want := range examples {
		if got := FromTeX(tex, false); !strings.Contains(got, want) {
			t.Errorf("FromTeX(%.40q) = %.400s, want %s in it", tex, got, want)
		}
	}
}

func FuzzOutputIsWellFormed(f *testing.F) {
	for tex := range examples {
		f.Add(tex)
	}
	f.Fuzz(func(t *testing.T, tex string) {
		out := FromTeX(tex, true)
		if !utf8.ValidString(tex) || strings.ContainsFunc(tex, func(r rune) bool { return !unicode.IsPrint(r) }) {
			return // XML has no way to hold these
		}
		for decoder := xml.NewDecoder(strings.NewReader(out)); ; {
			token, err := decoder.Token()
			if errors.Is(err, io.EOF) {
				return
			}
			if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local[0] != 'm' {
				t.Fatalf("%v in %s", err, out)
			}
		}
	})
}
