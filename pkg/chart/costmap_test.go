package chart

import (
	"html"
	"regexp"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/stats"
)

func TestCostMapReadsAsTheTextDoes(t *testing.T) {
	for _, data := range []string{
		"\xef\xbb\xbfum café\u00a0aqui\r\n",
		"um caf\xe9\xa0aqui\r\n",
		"\xff\xfeu\x00m\x00 \x00c\x00a\x00f\x00\xe9\x00\xa0\x00a\x00q\x00u\x00i\x00\r\x00\n\x00",
	} {
		page := CostMap(stats.Costs(stats.Bytes("x", []byte(data)), raw)).MIMEBundle()["text/html"].(string)
		var got strings.Builder
		for _, span := range regexp.MustCompile(`<i class=c\d+>([^<]*)</i>`).FindAllStringSubmatch(page, -1) {
			got.WriteString(html.UnescapeString(span[1]))
		}
		if want := "um café aqui ↵\n"; got.String() != want {
			t.Errorf("%q reads %q, want %q", data, &got, want)
		}
	}
}
