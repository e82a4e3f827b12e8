package fragment

import (
	"fmt"
	"html"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/lzwlab/lzwlab/internal/base/visible"
)

// The most rows that a table shows in HTML and in plain text. A longer one
// shows evenly spaced rows.
const (
	maxHTMLRows = 200
	maxTextRows = 24
)

// A Table is rows of text that can be written as HTML, plain text, Markdown or
// LaTeX. Its strings may hold any bytes.
type Table struct {
	Title, Note string
	Head        []string
	Rows        [][]string
}

// sample returns at most limit rows, and the note that goes with them.
func (t *Table) sample(limit int) ([][]string, string) {
	if len(t.Rows) <= limit {
		return t.Rows, t.Note
	}
	rows := make([][]string, limit)
	for i := range rows {
		rows[i] = t.Rows[int64(i)*int64(len(t.Rows)-1)/int64(limit-1)]
	}
	return rows, strings.TrimSpace(fmt.Sprintf("%s (%d of %d rows, evenly spaced)", t.Note, limit, len(t.Rows)))
}

// A column is the heading and the cells of one column of a table.
type column struct {
	head    string
	cells   []string
	numeric bool // every cell is a number, or stands for a missing one
}

// columns returns the table by columns. Short rows are filled with empty cells.
func (t *Table) columns() []column {
	count := len(t.Head)
	for _, row := range t.Rows {
		count = max(count, len(row))
	}
	cell := func(row []string, i int) string {
		if i < len(row) {
			return row[i]
		}
		return ""
	}
	columns := make([]column, count)
	for i := range columns {
		c := column{head: cell(t.Head, i)}
		numbers, words := false, false
		for _, row := range t.Rows {
			text := cell(row, i)
			c.cells = append(c.cells, text)
			if _, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSuffix(text, "%"), ",", ""), 64); err == nil {
				numbers = true
			} else if text != "" && text != "–" {
				words = true
			}
		}
		c.numeric = numbers && !words
		columns[i] = c
	}
	return columns
}

// Escape returns any bytes as readable text that is inert in HTML.
func Escape(text string) string { return html.EscapeString(visible.String(text)) }

// Heading returns the HTML of a view's title and of the note under it.
func Heading(title, note string) string {
	return `<div class="lzw-title">` + Escape(title) + `</div><div class="lzw-note">` + Escape(note) + `</div>`
}

// HTML returns the table with its title and note.
func (t *Table) HTML() string {
	rows, note := t.sample(maxHTMLRows)
	var b strings.Builder
	writeRow := func(tag string, cells []string) {
		b.WriteString("<tr>")
		for _, cell := range cells {
			b.WriteString("<" + tag + ">" + Escape(cell) + "</" + tag + ">")
		}
		b.WriteString("</tr>")
	}
	b.WriteString(Heading(t.Title, note) + `<div class="lzw-scroll"><table><thead>`)
	writeRow("th", t.Head)
	b.WriteString("</thead><tbody>")
	for _, row := range rows {
		writeRow("td", row)
	}
	b.WriteString("</tbody></table></div>")
	return b.String()
}

// Text returns the table in aligned columns.
func (t *Table) Text() string {
	rows, note := t.sample(maxTextRows)
	var b strings.Builder
	for _, line := range []string{t.Title, note} {
		if line != "" {
			b.WriteString(visible.String(line) + "\n")
		}
	}
	columns := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{t.Head}, rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = visible.String(cell)
		}
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	_ = columns.Flush() // a strings.Builder takes everything
	var lines []string
	for line := range strings.Lines(b.String()) {
		lines = append(lines, strings.TrimRight(line, " \n"))
	}
	return strings.Join(lines, "\n")
}
