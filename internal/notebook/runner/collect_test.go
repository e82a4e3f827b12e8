package runner

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/session"
)

// summary lists a cell's outputs in a line.
func summary(cell *ipynb.Cell) string {
	var parts []string
	for _, out := range cell.Outputs {
		text, _ := out.Data.Text("text/plain")
		parts = append(parts, fmt.Sprintf("%s:%s%s", out.Name, out.Text, text))
	}
	return strings.Join(parts, " ")
}

func TestOutputsAreCollectedAsJupyterShowsThem(t *testing.T) {
	type outputs = []session.Output
	say := func(kind session.Kind, text string) session.Output { return session.Output{Kind: kind, Text: text} }
	show := func(kind session.Kind, id, text string) session.Output {
		return session.Output{Kind: kind, ID: id, Data: map[string]any{"text/plain": text}}
	}
	a, clearNow, clearLater := say(session.Stdout, "a"), session.Output{Kind: session.Clear}, session.Output{Kind: session.Clear, Wait: true}
	for want, cells := range map[string][]outputs{
		"stdout:aa stderr:e stdout:a": {{a, a, say(session.Stderr, "e"), a}},
		"stdout:a :1 :2":              {{a, show(session.Display, "", "1"), show(session.Result, "", "2")}},
		":new stdout:a | ":            {{show(session.Update, "x", "old"), a}, {show(session.Update, "x", "new")}},
		":after":                      {{show(session.Update, "x", "before"), clearLater, show(session.Update, "x", "after")}},
		"stdout:a | stdout:a":         {{a, clearLater}, {a}},
		"":                            {{a, clearNow}},
	} {
		c := newCollector()
		var done []*ipynb.Cell
		for _, outs := range cells {
			done = append(done, &ipynb.Cell{})
			c.begin(done[len(done)-1])
			for _, out := range outs {
				c.add(out)
			}
			c.flush()
		}
		var got []string
		for _, cell := range done {
			got = append(got, summary(cell))
		}
		if got := strings.Join(got, " | "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
