package jupytext

import (
	"slices"
	"strings"
)

// needsSplitting reports whether the paragraphs could not be a single cell.
func needsSplitting(paragraphs []paragraph) bool {
	mains, inBody := 0, false
	for i, p := range paragraphs {
		if p.hasMain {
			mains++
		}
		if mains > 1 || inBody && p.topLevel || p.cellCommand && (i > 0 || slices.ContainsFunc(paragraphs, opensBody)) {
			return true
		}
		inBody = inBody || p.opensBody
	}
	return false
}

func opensBody(p paragraph) bool { return p.opensBody }

// joinCells groups paragraphs into cells. Where the export does not show the end of
// a cell, it chooses one that lets the code mean what it meant in the notebook.
func joinCells(lines []string, paragraphs []paragraph) (cells []ScriptCell) {
	s := splitter{paragraphs: paragraphs, globals: nameSet{}, lastNeed: lastNeeds(paragraphs)}
	for start := 0; start < len(paragraphs); {
		end := s.endOfCell(start)
		from, to := paragraphs[start].start, paragraphs[end-1].end
		cells, start = append(cells, ScriptCell{from + 1, strings.Join(lines[from:to], "\n")}), end
	}
	return cells
}

type nameSet map[string]bool

func (s nameSet) has(name string) bool { return s[name] }

func (s nameSet) add(names []string) {
	for _, name := range names {
		s[name] = true
	}
}

type splitter struct {
	paragraphs []paragraph
	globals    nameSet        // declared by the cells so far
	lastNeed   map[string]int // the last paragraph that needs each name from an earlier cell
}

// endsBody reports whether a paragraph cannot be part of the body of main that is open before it.
func endsBody(p paragraph) bool { return p.opensBody || p.topLevel || p.cellCommand }

func lastNeeds(paragraphs []paragraph) map[string]int {
	last, own := map[string]int{}, nameSet{}
	for i, p := range paragraphs {
		if endsBody(p) {
			clear(own)
		}
		own.add(p.globals)
		own.add(p.defines)
		own.add(p.locals)
		for _, name := range p.uses {
			if !own[name] {
				last[name] = i
			}
		}
	}
	return last
}

// endOfCell returns the index of the first paragraph after the cell that starts at the index start.
func (s *splitter) endOfCell(start int) int {
	declared, hasStatements := nameSet{}, false
	for i, p := range s.paragraphs[start:] {
		names := p.defines
		if p.opensBody {
			names = p.globals
		}
		if i > 0 && (p.command || slices.ContainsFunc(names, declared.has) || p.hasMain && hasStatements) {
			return start + i
		}
		declared.add(names)
		s.globals.add(names)
		hasStatements = hasStatements || p.statements
		if p.opensBody {
			return s.endOfBody(start + i)
		}
		if p.cellCommand || p.hasMain || p.endsInValue {
			return start + i + 1
		}
	}
	return len(s.paragraphs)
}

// endOfBody returns the index of the first paragraph after the body that starts in the paragraph at start.
func (s *splitter) endOfBody(start int) int {
	end := start + 1
	for end < len(s.paragraphs) && !endsBody(s.paragraphs[end]) {
		end++
	}
	// Declarations after the last statement belong to the next cell: as locals they would be unused.
	limit := end
	for limit > start+1 && !s.paragraphs[limit-1].statements {
		limit--
	}
	lastUse := map[string]int{}
	for i := start; i < limit; i++ {
		for _, name := range s.paragraphs[i].uses {
			lastUse[name] = i
		}
	}
	// The body goes on at least as far as its variables are used. After that, a paragraph starts
	// a cell if it is a command, shows a value, or declares what a later cell needs.
	neededLater := func(name string) bool { return s.lastNeed[name] >= end && !s.globals[name] }
	reach := start
	for i := start; i < limit; i++ {
		p := s.paragraphs[i]
		if i > reach && (p.command || p.onlyValue || slices.ContainsFunc(p.defines, neededLater)) {
			return i
		}
		for _, name := range p.defines {
			reach = max(reach, lastUse[name])
		}
	}
	return limit
}
