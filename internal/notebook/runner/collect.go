package runner

import (
	"maps"
	"strings"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/session"
)

// A collector turns what a session reports into the outputs of cells, as Jupyter's front end would.
type collector struct {
	cell         *ipynb.Cell
	stream       string          // the name of the stream that wrote text
	text         strings.Builder // printed, and not yet an output
	clearPending bool
	displays     map[string]display
}

// A display is an output that may be updated. Every output that has its ID shares its bundle.
type display struct {
	bundle ipynb.Bundle
	cell   *ipynb.Cell
}

func newCollector() *collector { return &collector{displays: map[string]display{}} }

func (c *collector) begin(cell *ipynb.Cell) { c.cell, c.clearPending = cell, false }

func (c *collector) add(out session.Output) {
	if out.Kind == session.Clear && out.Wait {
		c.clearPending = true
		return
	}
	if out.Kind == session.Clear || c.clearPending {
		c.cell.Outputs, c.clearPending = nil, false
		c.text.Reset()
		maps.DeleteFunc(c.displays, func(_ string, d display) bool { return d.cell == c.cell })
	}
	switch out.Kind {
	case session.Stdout:
		c.print("stdout", out.Text)
	case session.Stderr:
		c.print("stderr", out.Text)
	case session.Result:
		c.show(ipynb.Result, out.Data)
	case session.Display, session.Update:
		d, known := c.displays[out.ID]
		if !known {
			d = display{ipynb.Bundle{}, c.cell}
		}
		clear(d.bundle)
		maps.Copy(d.bundle, out.Data)
		if out.ID != "" {
			c.displays[out.ID] = d
		}
		if !known || out.Kind == session.Display {
			c.show(ipynb.Display, d.bundle)
		}
	}
}

func (c *collector) print(stream, text string) {
	if stream != c.stream {
		c.flush()
	}
	c.stream = stream
	c.text.WriteString(text)
}

func (c *collector) show(kind string, data ipynb.Bundle) {
	c.flush()
	c.cell.Outputs = append(c.cell.Outputs, ipynb.Output{Type: kind, Data: data})
}

// flush makes one output of the text printed since the last.
func (c *collector) flush() {
	if c.text.Len() > 0 {
		c.cell.Outputs = append(c.cell.Outputs, ipynb.Output{Type: ipynb.Stream, Name: c.stream, Text: c.text.String()})
		c.text.Reset()
	}
}
