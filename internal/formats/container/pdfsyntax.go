package container

import (
	"bytes"
	"encoding/hex"
	"strconv"
	"strings"
)

// A PDF value is one of these types, an int64, a []any, or nil. Null is nil, so
// a key whose value is null counts as absent. Real numbers are nil too, since
// they do not matter to streams.
type (
	pdfName    string
	pdfKeyword string   // also a closing bracket, and "" at the end of the data
	pdfRef     int64    // the number of another object
	pdfString  struct{} // its text is never needed
	pdfDict    map[pdfName]any
)

const (
	maxPDFNesting = 100
	// Only this many items are kept. No list of filters, and no stream's dictionary, is longer.
	maxPDFArray      = 12
	maxPDFDictionary = 2000
)

// A pdfScanner reads values. It is tolerant, and every call moves it forward,
// so that a whole file takes linear time.
type pdfScanner struct {
	data []byte
	at   int
}

func isPDFSpace(b byte) bool { return strings.IndexByte("\x00\t\n\f\r ", b) >= 0 }

func isPDFRegular(b byte) bool { return !isPDFSpace(b) && strings.IndexByte("()<>[]{}/%", b) < 0 }

func (s *pdfScanner) skipWhile(ok func(byte) bool) []byte {
	start := s.at
	for s.at < len(s.data) && ok(s.data[s.at]) {
		s.at++
	}
	return s.data[start:s.at]
}

// take skips text if that comes next.
func (s *pdfScanner) take(text string) bool {
	found := bytes.HasPrefix(s.data[s.at:], []byte(text))
	if found {
		s.at += len(text)
	}
	return found
}

func (s *pdfScanner) skipSpace() {
	for s.skipWhile(isPDFSpace); s.take("%"); s.skipWhile(isPDFSpace) {
		s.skipWhile(func(b byte) bool { return b != '\n' && b != '\r' })
	}
}

// value reads the next value, which lies within depth arrays and dictionaries.
func (s *pdfScanner) value(depth int) any {
	s.skipSpace()
	switch {
	case s.at == len(s.data):
		return pdfKeyword("")
	case s.take("/"):
		return parsePDFName(s.skipWhile(isPDFRegular))
	case s.take("<<"):
		items, dict := s.items(depth+1, maxPDFDictionary), pdfDict{}
		for i := 0; i+1 < len(items); i += 2 {
			if key, ok := items[i].(pdfName); ok {
				dict[key] = items[i+1]
			}
		}
		return dict
	case s.take("["):
		return s.items(depth+1, maxPDFArray)
	case s.take(">>"), s.take("]"):
		return pdfKeyword("]")
	case s.take("<"):
		s.skipWhile(func(b byte) bool { return isPDFSpace(b) || isPDFRegular(b) })
		s.take(">")
		return pdfString{}
	case s.take("("):
		s.skipString()
		return pdfString{}
	}
	word := s.skipWhile(isPDFRegular)
	if len(word) == 0 { // a stray delimiter
		s.at++
		return nil
	}
	if string(word) == "null" {
		return nil
	}
	if strings.IndexByte("+-.0123456789", word[0]) < 0 {
		return pdfKeyword(word)
	}
	if n, err := strconv.ParseInt(string(word), 10, 64); err == nil {
		return n
	}
	return nil
}

// items reads values up to a closing bracket, and returns at most keep of them. If
// the bracket is missing, it stops before the end of the object.
func (s *pdfScanner) items(depth, keep int) []any {
	var items []any
	dropped := false
	for depth <= maxPDFNesting {
		v := s.value(depth)
		switch word, _ := v.(pdfKeyword); {
		case v == pdfKeyword("") || word == "]":
			return items
		case word == "endobj" || word == "stream":
			s.at -= len(word)
			return items
		case word == "R" && len(items) >= 2 && !dropped:
			number, _ := items[len(items)-2].(int64)
			items = append(items[:len(items)-2], pdfRef(number))
		case len(items) < keep:
			items = append(items, v)
		default:
			dropped = true
		}
	}
	return items
}

func (s *pdfScanner) skipString() {
	for open := 1; open > 0 && s.at < len(s.data); s.at++ {
		switch s.data[s.at] {
		case '\\':
			s.at++
		case '(':
			open++
		case ')':
			open--
		}
	}
	s.at = min(s.at, len(s.data))
}

// parsePDFName undoes the escapes of the form #4C.
func parsePDFName(raw []byte) pdfName {
	var name []byte
	for i := 0; i < len(raw); i++ {
		if raw[i] == '#' && i+2 < len(raw) {
			if longer, err := hex.AppendDecode(name, raw[i+1:i+3]); err == nil {
				name, i = longer, i+2
				continue
			}
		}
		name = append(name, raw[i])
	}
	return pdfName(name)
}
