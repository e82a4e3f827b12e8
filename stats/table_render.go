package stats

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/lzwlab/lzwlab/internal/base/visible"
	"github.com/lzwlab/lzwlab/internal/render/fragment"
)

// maxShownRows is the most rows that a table draws in a notebook.
const maxShownRows = 500

// A formattedNumber is a cell that holds a number as text, for a column whose rows
// need different formats.
type formattedNumber string

// A shownColumn holds the cells of a column, formatted for a reader.
type shownColumn struct {
	cells   []string
	numeric bool
}

func (t *Table) shown() []shownColumn {
	columns := make([]shownColumn, len(t.Columns))
	for i := range columns {
		// One number of decimals for the column keeps its digits in line.
		smallest := math.Inf(1)
		for _, row := range t.Rows {
			if f, ok := cellAt(row, i).(float64); ok && f != 0 {
				smallest = min(smallest, math.Abs(f))
			}
		}
		decimals := decimalsFor(smallest)
		if t.Columns[i].Unit == "%" {
			decimals = 1
		}
		c := &columns[i]
		for _, row := range t.Rows {
			var text string
			switch v := cellAt(row, i).(type) {
			case nil:
				text = "–"
			case int64:
				text, c.numeric = commas(v), true
			case float64:
				text, c.numeric = grouped(strconv.FormatFloat(v, 'f', decimals, 64)), true
				if strings.Trim(text, "-0.") == "" {
					text = strings.TrimPrefix(text, "-")
				}
			case formattedNumber:
				text, c.numeric = string(v), true
			default:
				text = visible.String(fmt.Sprint(v))
			}
			c.cells = append(c.cells, text)
		}
	}
	return columns
}

// decimalsFor returns the decimals that show about four digits of v.
func decimalsFor(v float64) int {
	switch {
	case v >= 1000:
		return 0
	case v >= 100:
		return 1
	case v >= 10:
		return 2
	case v >= 0.01:
		return 3
	}
	return min(1-int(math.Floor(math.Log10(v))), 9)
}

// commas formats n with a comma between each group of three digits.
func commas(n int64) string { return grouped(strconv.FormatInt(n, 10)) }

func grouped(number string) string {
	end := strings.IndexByte(number+".", '.')
	for i := end - 3; i > 0 && number[i-1] != '-'; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}

// String returns the title, every row in aligned columns, and the note; or
// the error if Err is set.
func (t *Table) String() string {
	if t.Err != nil {
		return visible.String(t.Err.Error())
	}
	lines := make([]string, len(t.Rows)+1)
	for i, c := range t.shown() {
		cells := append([]string{visible.String(t.Columns[i].Name)}, c.cells...)
		width := 0
		for _, text := range cells {
			width = max(width, runewidth.StringWidth(text))
		}
		for r, text := range cells {
			if c.numeric {
				lines[r] += runewidth.FillLeft(text, width) + "  "
			} else {
				lines[r] += runewidth.FillRight(text, width) + "  "
			}
		}
	}
	for r := range lines {
		lines[r] = strings.TrimRight(lines[r], " ")
	}
	lines = slices.Concat([]string{visible.String(t.Title)}, lines, []string{visible.String(t.Note)})
	return strings.Trim(strings.Join(lines, "\n"), "\n")
}

const tableCSS = `
.lzw-table .lzw-scroll { max-height: 36em; }
.lzw-table.lzw.lzw table { font-size: 13px; }
.lzw-table.lzw.lzw th { vertical-align: bottom; white-space: normal; }
.lzw-table.lzw.lzw th small { display: block; color: var(--muted); font-weight: 400; }
.lzw-table.lzw.lzw .lzw-text { text-align: left; }
.lzw-table.lzw.lzw .lzw-number { text-align: right; }
.lzw-table.lzw.lzw .lzw-long { min-width: 16em; white-space: normal; overflow-wrap: anywhere; }
@media print {
  .lzw-table .lzw-scroll { max-height: none; overflow: visible; }
  .lzw-table.lzw.lzw table { font-size: 8pt; }
  .lzw-table.lzw.lzw th, .lzw-table.lzw.lzw td { padding-inline: 5px; }
}
`

// MIMEBundle shows the first 500 rows as HTML, Markdown, LaTeX and plain text,
// or the error if Err is set.
func (t *Table) MIMEBundle() map[string]any {
	if t.Err != nil {
		return failure(t.Err)
	}
	if total := len(t.Rows); total > maxShownRows {
		t = t.Head(maxShownRows)
		t.Note = sentences(t.Note, fmt.Sprintf("The first %d of %s rows.", maxShownRows, commas(int64(total))))
	}
	columns := t.shown()
	classes := make([]string, len(columns))
	var b strings.Builder
	b.WriteString(fragment.Heading(t.Title, t.Note) + `<div class="lzw-scroll" tabindex="0"><table><thead><tr>`)
	for i, c := range t.Columns {
		classes[i] = "lzw-text"
		if columns[i].numeric {
			classes[i] = "lzw-number"
		} else if slices.ContainsFunc(columns[i].cells, func(s string) bool { return runewidth.StringWidth(s) > 40 }) {
			classes[i] += " lzw-long"
		}
		fmt.Fprintf(&b, `<th scope="col" class="%s" title="%s">%s<small>%s</small></th>`,
			classes[i], fragment.Escape(c.Name), fragment.Escape(Column{Name: c.Name, Title: c.Title}.Label()), fragment.Escape(c.Unit))
	}
	b.WriteString("</tr></thead><tbody>")
	for r := range t.Rows {
		b.WriteString("<tr>")
		for i, c := range columns {
			fmt.Fprintf(&b, `<td class="%s">%s</td>`, classes[i], fragment.Escape(c.cells[r]))
		}
		b.WriteString("</tr>")
	}
	b.WriteString("</tbody></table></div>")
	bundle := fragment.Bundle(fragment.View{Kind: "table", Styles: []string{tableCSS}, Body: b.String()}.HTML(), t.String())
	document := t.forDocument(columns)
	bundle["text/markdown"], bundle["text/latex"] = document.Markdown(), document.LaTeX()
	return bundle
}

// forDocument returns the table as Markdown and LaTeX show it: with the
// columns' titles and units, and with the rounded numbers of columns.
func (t *Table) forDocument(columns []shownColumn) *fragment.Table {
	document := &fragment.Table{Title: t.Title, Note: t.Note, Rows: make([][]string, len(t.Rows))}
	for i, c := range columns {
		document.Head = append(document.Head, t.Columns[i].Label())
		for r, text := range c.cells {
			document.Rows[r] = append(document.Rows[r], text)
		}
	}
	return document
}

func failure(err error) map[string]any { return fragment.Failure(visible.String(err.Error())) }

// sentences joins the parts that are not empty.
func sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(s string) bool { return s == "" }), " ")
}
