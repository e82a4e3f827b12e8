package session

import (
	"errors"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/session/magic"
)

// A Completeness says whether typed code is ready to run. Its values are those
// of Jupyter's is_complete_reply.
type Completeness string

// The answers of [IsComplete].
const (
	Complete   Completeness = "complete"
	Incomplete Completeness = "incomplete"
	Invalid    Completeness = "invalid"
)

// IsComplete reports whether code is ready to run and, if it needs more lines,
// how to indent the next. What %% or a command such as %%bash begins goes on
// until an empty line.
func IsComplete(code string) (status Completeness, indent string) {
	if _, ok := magic.Question(code); ok {
		return Complete, ""
	}
	cell, err := magic.Split(code)
	if err != nil {
		return Invalid, ""
	}
	lastLine := code[strings.LastIndexByte(code, '\n')+1:]
	openEnded := slices.ContainsFunc(cell.Commands, magic.Command.IsOpenEnded)
	if strings.HasSuffix(code, `\`) && strings.HasSuffix(cell.Code, " ") { // a command goes on
		return Incomplete, ""
	}
	end := magic.End(cell.Code)
	switch {
	case end.InBlock:
		return Incomplete, ""
	case end.Unfinished && hasSyntaxError(cell.Code):
		return Invalid, ""
	case end.Unfinished:
		return Incomplete, strings.Repeat("\t", max(len(end.Closers), 1))
	case openEnded && strings.TrimSpace(lastLine) != "":
		return Incomplete, ""
	case hasSyntaxError(cell.Code + "\n;"):
		return Invalid, ""
	}
	return Complete, ""
}

// eagerLines is how many lines of a [Draft] are checked for syntax errors as they arrive.
const eagerLines = 50

// A Draft is a cell that arrives a line at a time. The zero value is empty.
type Draft struct {
	code     strings.Builder
	lines    int
	progress magic.Progress
}

// Add appends a line, and reports whether the cell needs another. The total
// time is linear, since a long cell is parsed only where it might end.
func (d *Draft) Add(line string) (needsMore bool) {
	d.code.WriteString(line + "\n")
	d.lines++
	if d.progress.Add(line) && d.lines > eagerLines {
		return true
	}
	status, _ := IsComplete(strings.TrimSuffix(d.String(), "\n"))
	return status == Incomplete
}

// String returns the lines so far, each with its line end.
func (d *Draft) String() string { return d.code.String() }

// hasSyntaxError reports whether code has a syntax error that no further line can fix.
func hasSyntaxError(code string) bool {
	for _, part := range topLevel(code) {
		if failsWithin("package p;", part, "") && failsWithin("package p; func _() {", part, "\n}") {
			return true
		}
	}
	return false
}

func failsWithin(before, code, after string) bool {
	_, err := parser.ParseFile(token.NewFileSet(), "", before+code+after, parser.SkipObjectResolution|parser.AllErrors)
	list, _ := errors.AsType[scanner.ErrorList](err)
	return len(list) > 0 && list[0].Pos.Offset < len(before)+len(strings.TrimRight(code, " \t\r\n"))
}

// topLevel cuts code into its declarations and statements, without a package clause.
func topLevel(code string) (parts []string) {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(code))
	s.Init(file, []byte(code), nil, 0)
	start, depth, inHeader, skip := 0, 0, false, false
	for {
		pos, tok, text := s.Scan()
		switch tok {
		case token.EOF:
			return append(parts, code[start:])
		case token.PACKAGE:
			skip = true
		case token.IF, token.FOR, token.SWITCH:
			inHeader = inHeader || depth == 0
		case token.LPAREN, token.LBRACK, token.LBRACE:
			depth++
		case token.RPAREN, token.RBRACK, token.RBRACE:
			depth--
		case token.SEMICOLON:
			if end := file.Offset(pos) + 1; depth == 0 && end <= len(code) && (text == "\n" || !inHeader) {
				if !skip {
					parts = append(parts, code[start:end-1]+";") // so that a part cut short fails within itself
				}
				start, inHeader, skip = end, false, false
			}
		}
	}
}
