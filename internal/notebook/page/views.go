package page

import (
	"html"
	"io"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/render/host"
)

// WriteViews writes a page that has no notebook behind it: opts.Title as its heading, then each view.
// A view is a table or a chart, or a string, which becomes a paragraph of plain text.
func WriteViews(w io.Writer, opts Options, views ...any) error {
	cell := &ipynb.Cell{Type: ipynb.Code}
	show := func(data ipynb.Bundle) {
		cell.Outputs = append(cell.Outputs, ipynb.Output{Type: ipynb.Display, Data: data})
	}
	show(ipynb.Bundle{"text/html": `<div class="prose"><h1>` + html.EscapeString(opts.Title) + "</h1></div>"})
	for _, view := range views {
		if text, ok := view.(string); ok {
			show(ipynb.Bundle{"text/html": "<p>" + html.EscapeString(text) + "</p>"})
		} else if data, ok := host.Bundle(view); ok {
			show(data)
		}
	}
	return Write(w, &ipynb.Notebook{Cells: []*ipynb.Cell{cell}}, opts)
}
