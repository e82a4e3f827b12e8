package check_test

import (
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/check"
	"github.com/lzwlab/lzwlab/pkg/sample"
)

func TestFileOfAnotherOriginalIsAFault(t *testing.T) {
	for _, format := range []lzw.Format{lzw.Native, lzw.Z} {
		compressed, err := lzw.Compress(sample.Prose(5000, 1), lzw.Config{Format: format})
		if err != nil {
			t.Fatal(err)
		}
		if v := check.File(t.Context(), sample.CSV(3000, 1), compressed); v.OK || !strings.Contains(v.String(), "holds another text") {
			t.Errorf("%v: got %v", format, v)
		}
	}
}
