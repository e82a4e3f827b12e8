package page

import (
	"go/scanner"
	"go/token"
	"go/types"
	"html"
	"strings"
)

// A style is the CSS class of a byte of code.
type style byte

const (
	plain    style = 0
	keyword  style = 'k'
	builtin  style = 'b'
	constant style = 'n'
	quoted   style = 's'
	comment  style = 'c'
	command  style = 'm'
)

// highlight returns a cell's code as HTML, with a span for each line. The line errorLine, counted from 1, is marked.
func highlight(code string, errorLine int) string {
	styles := stylesOf(code)
	var out strings.Builder
	start := 0
	for i, line := range strings.Split(code, "\n") {
		if i+1 == errorLine {
			out.WriteString(`<span class="line faulty">`)
		} else {
			out.WriteString(`<span class="line">`)
		}
		for from, end := start, start+len(line); from < end; {
			to := from
			for to < end && styles[to] == styles[from] {
				to++
			}
			text := html.EscapeString(code[from:to])
			if styles[from] != plain {
				text = `<span class="` + string(styles[from]) + `">` + text + "</span>"
			}
			out.WriteString(text)
			from = to
		}
		out.WriteString("\n</span>")
		start += len(line) + 1
	}
	return out.String()
}

// stylesOf classifies the bytes of code with Go's own scanner.
func stylesOf(code string) []style {
	styles := make([]style, len(code))
	file := token.NewFileSet().AddFile("", -1, len(code))
	var s scanner.Scanner
	s.Init(file, []byte(code), nil, scanner.ScanComments)
	for done := 0; ; {
		pos, tok, text := s.Scan()
		start := file.Offset(pos)
		var class style
		switch {
		case tok == token.EOF:
			return styles
		case start < done:
			continue
		case (tok == token.REM || tok == token.NOT) && (start == 0 || code[start-1] == '\n'):
			class = command
			text, _, _ = strings.Cut(code[start:], "\n")
		case tok.IsKeyword():
			class = keyword
		case tok == token.COMMENT:
			class = comment
		case tok == token.STRING || tok == token.CHAR:
			class = quoted
		case tok == token.IDENT && types.Universe.Lookup(text) != nil:
			class = builtin
		case tok != token.IDENT && tok.IsLiteral():
			class = constant
		default:
			continue
		}
		done = min(start+len(text), len(code))
		for i := start; i < done; i++ {
			styles[i] = class
		}
	}
}
