package stats

import (
	"fmt"
	"testing"

	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/sample"
)

func TestFormerNamesGiveTheSameResults(t *testing.T) {
	in, cfg, gif := Text("abbababac"), lzw.Config{Format: lzw.Raw}, Bytes("a.gif", sample.GIF(1))
	for name, pair := range map[string][2]fmt.Stringer{
		"Follow":    {Follow(in, cfg).Table().Select("ratio", "entries"), TimelineOf(in, cfg).Table().Select("ratio", "entries")},
		"Analyse":   {Analyse(in, cfg), DictionaryOf(in, cfg)},
		"Steps":     {Steps(in, cfg), TraceOf(in, cfg)},
		"StepsAt":   {StepsAt(in, cfg, 2, 4), TraceAt(in, cfg, 2, 4)},
		"TakeApart": {TakeApart(gif), ContainerOf(gif)},
	} {
		if got, want := pair[0].String(), pair[1].String(); got != want {
			t.Errorf("%s gives\n%s\nwant\n%s", name, got, want)
		}
	}
}
