package page

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"maps"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/notebook/mathml"
)

const svgType = "image/svg+xml"

func (r *renderer) output(out ipynb.Output) string {
	switch out.Type {
	case ipynb.Stream:
		return printed(out.Name, out.Text)
	case ipynb.Failure:
		return printed("failure", strings.Join(out.Traceback, "\n"))
	}
	return `<div class="output">` + r.bundle(out.Data) + "</div>\n"
}

func printed(class, text string) string {
	// A browser drops a line end that comes straight after <pre>.
	return `<pre class="printed ` + html.EscapeString(class) + "\">\n" + terminal(text) + "</pre>\n"
}

// bundle shows the richest form in a bundle. Its HTML and JavaScript come from the notebook's own code, and run.
func (r *renderer) bundle(b ipynb.Bundle) string {
	if markup, ok := b.Text("text/html"); ok {
		return markup
	}
	if source, ok := b.Text("text/markdown"); ok {
		return `<div class="prose">` + r.markdown(source, nil) + "</div>"
	}
	text, hasText := b.Text("text/plain")
	if src, ok := pictureURL(b); ok {
		return fmt.Sprintf(`<img src="%s" alt="%s">`, html.EscapeString(src), html.EscapeString(text))
	}
	if tex, ok := b.Text("text/latex"); ok {
		return mathml.FromTeX(strings.Trim(tex, "$ \n"), true)
	}
	for _, mime := range []string{"application/javascript", "text/javascript"} {
		if script, ok := b.Text(mime); ok {
			return `<script src="data:text/javascript;charset=utf-8;base64,` + base64.StdEncoding.EncodeToString([]byte(script)) + `"></script>`
		}
	}
	if value, ok := b["application/json"]; ok {
		if indented, err := json.MarshalIndent(value, "", "  "); err == nil {
			return printed("", string(indented))
		}
	}
	if !hasText {
		text = "An output that only Jupyter can show: " + strings.Join(slices.Sorted(maps.Keys(b)), ", ")
	}
	return printed("", text)
}

// pictureURL returns the picture in a bundle as a data URL.
func pictureURL(b ipynb.Bundle) (string, bool) {
	for _, mime := range []string{svgType, "image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp"} {
		data, ok := b.Text(mime)
		if !ok {
			continue
		}
		// SVG is markup in an output, and either markup or base64 in an attachment.
		if strings.Contains(data, "<") {
			if !strings.Contains(data, "xmlns=") {
				data = strings.Replace(data, "<svg", `<svg xmlns="http://www.w3.org/2000/svg"`, 1)
			}
			data = base64.StdEncoding.EncodeToString([]byte(data))
		}
		return "data:" + mime + ";base64," + strings.Join(strings.Fields(data), ""), true
	}
	return "", false
}
