// Package page renders an executed notebook as one HTML file that needs no other.
package page

import (
	"bufio"
	"cmp"
	_ "embed"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"

	"github.com/yuin/goldmark"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/render/echarts"
	"github.com/lzwlab/lzwlab/internal/render/fragment"
)

var (
	//go:embed page.css
	pageCSS string
	//go:embed page.js
	pageJS string
)

// Signature is at the start of every page, and tells one from a user's own HTML file.
const Signature = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="lzwlab">
`

// Options say what a page holds besides the notebook's cells.
type Options struct {
	Title   string        // used when the notebook has no first-level heading
	Dir     string        // the folder of the pictures that Markdown names; "" to include none
	Library func() string // returns the HTML that supplies ECharts; called only for a page with charts
	Failure Failure
}

// A Failure is the fault that ended a run. The zero value means that there was none.
type Failure struct {
	Cell, Line int // counted from 1; Line is 0 if unknown
	Message    string
}

type renderer struct {
	Options
	converter goldmark.Markdown
	headings  []heading
	ids       map[string]int // how many headings have asked for each
	hasCode   bool
}

type heading struct {
	level    int
	text, id string
}

// Write writes nb as a page.
func Write(w io.Writer, nb *ipynb.Notebook, opts Options) error {
	r := &renderer{Options: opts, converter: newMarkdown(), ids: map[string]int{}}
	var foldAll bool
	nb.Metadata.Get(&foldAll, "lzwlab", "fold_code")
	var body []string
	for i, cell := range nb.Cells {
		body = r.cell(body, cell, i+1, foldAll)
	}

	title := opts.Title
	if len(r.headings) > 0 && r.headings[0].level == 1 {
		title, r.headings = r.headings[0].text, r.headings[1:]
	}
	library := ""
	if slices.ContainsFunc(body, echarts.Needed) && opts.Library != nil {
		library = opts.Library()
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `%s<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>%s</title>
<style>
%s</style>
%s
</head>
<body>
%s<main>
`, Signature, html.EscapeString(title), pageCSS, library, r.contents())
	if f := opts.Failure; f.Cell > 0 {
		fmt.Fprintf(out, `<p class="alert" role="alert"><a href="#cell-%d">Cell %[1]d failed</a>, and the cells after it did not run. %s</p>`,
			f.Cell, html.EscapeString(f.Message))
	}
	var assets fragment.Page
	for _, part := range body {
		fmt.Fprint(out, assets.Add(part))
	}
	fmt.Fprintf(out, "<footer>Made with lzwlab.</footer>\n</main>\n<script>\n%s</script>\n</body>\n</html>\n", pageJS)
	return out.Flush()
}

// cell appends the HTML of the cell that has this number.
func (r *renderer) cell(body []string, c *ipynb.Cell, number int, fold bool) []string {
	if strings.TrimSpace(c.Source) == "" && len(c.Outputs) == 0 {
		return body
	}
	body = append(body, fmt.Sprintf(`<section class="cell" id="cell-%d">`, number))
	switch {
	case c.Type == ipynb.Markdown:
		body = append(body, `<div class="prose">`, r.markdown(c.Source, c.Attachments), "</div>")
	case c.Type == ipynb.Raw && cmp.Or(c.Metadata.Text("raw_mimetype"), c.Metadata.Text("format")) == "text/html":
		body = append(body, `<div class="prose">`, r.prose(c.Source, nil, c.Attachments), "</div>")
	case c.Type == ipynb.Raw:
		body = append(body, printed("raw", c.Source))
	case c.Source != "":
		body = append(body, r.code(c, number, fold))
	}
	if c.Type == ipynb.Code {
		for _, out := range c.Outputs {
			body = append(body, r.output(out))
		}
	}
	return append(body, "</section>\n")
}

func (r *renderer) code(c *ipynb.Cell, number int, fold bool) string {
	r.hasCode = true
	c.Metadata.Get(&fold, "jupyter", "source_hidden")
	label, faulty, open := fmt.Sprintf("Code of cell %d", number), 0, " open"
	if c.HasTag("parameters") {
		label = fmt.Sprintf("Parameters, in cell %d", number)
	}
	switch failed := r.Failure.Cell; {
	case number == failed:
		label, faulty = label+" (failed)", r.Failure.Line
	case 0 < failed && failed < number:
		label += " (not run)"
		fallthrough
	default:
		if fold {
			open = ""
		}
	}
	return fmt.Sprintf(`<details class="code"%s><summary>%s</summary><pre><code>%s</code></pre></details>`+"\n",
		open, label, highlight(strings.TrimRight(c.Source, "\n"), faulty))
}

// addHeading lists a heading, and returns its id: by default the one that Jupyter gives it, so that links to it work.
func (r *renderer) addHeading(level int, text, id string) string {
	id = cmp.Or(id, strings.ReplaceAll(text, " ", "-"), "heading")
	if r.ids[id]++; r.ids[id] > 1 {
		id = fmt.Sprintf("%s-%d", id, r.ids[id])
	}
	r.headings = append(r.headings, heading{level, text, id})
	return id
}

// contents returns the table of contents, and the button that folds all the code.
func (r *renderer) contents() string {
	var nav string
	var items strings.Builder
	for _, h := range r.headings {
		if h.level <= 3 {
			fmt.Fprintf(&items, `<li class="level%d"><a href="#%s">%s</a></li>`, h.level, html.EscapeString(h.id), html.EscapeString(h.text))
		}
	}
	if list := items.String(); list != "" {
		nav = `<details open><summary>Contents</summary><ol>` + list + "</ol></details>"
	}
	if r.hasCode {
		nav += `<button type="button" id="fold-code" hidden></button>`
	}
	if nav == "" {
		return ""
	}
	return `<nav id="toc" aria-label="Table of contents">` + nav + "</nav>\n"
}
