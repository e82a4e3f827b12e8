package layout

import (
	"bytes"
	"encoding/binary"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A packing is a way to put codes into a file. Whole words of 16 or 32 bits are
// just wide codes: big-endian is high bit first, and little-endian is low bit first.
type packing int

const (
	highBitFirst packing = iota
	lowBitFirst
	binaryDigits // high bit first, with the character 0 or 1 for each bit
	// The rest are lists of numbers, in which a code has no width.
	decimalText
	hexadecimalText
	binaryText
	characters // a character of UTF-8 for each code
	varints    // seven bits in each byte, as in LEB128
	codeList   // a Go slice
)

func (p packing) isList() bool { return p >= decimalText }

// A stream is compressed data, seen through one packing.
type stream struct {
	packing packing
	size    int
	bytes   []byte // followed by eight zeros, so that any code is one load
	list    []int
}

// Streams are the ways in which some compressed data might hold codes.
type Streams []*stream

// OfCodes returns the one stream of a list of codes.
func OfCodes(codes []int) Streams {
	return Streams{{packing: codeList, size: len(codes), list: codes}}
}

// OfBytes returns the streams that data could be.
func OfBytes(data []byte) Streams {
	padded := append(bytes.Clone(data), make([]byte, 8)...)
	streams := Streams{
		{packing: highBitFirst, size: 8 * len(data), bytes: padded},
		{packing: lowBitFirst, size: 8 * len(data), bytes: padded},
	}
	add := func(p packing, list []int) {
		if len(list) > 0 {
			streams = append(streams, &stream{packing: p, size: len(list), list: list})
		}
	}
	if isMostlyText(data) {
		text := string(data)
		add(decimalText, numbersIn(text, "-0123456789", 10))
		add(hexadecimalText, numbersIn(strings.ReplaceAll(strings.ToLower(text), "0x", " "), "0123456789abcdef", 16))
		if strings.Trim(text, "01 ,\t\r\n") == "" {
			add(binaryText, numbersIn(text, "01", 2))
			streams = append(streams, digitStream(data))
		}
	}
	if utf8.Valid(data) {
		var list []int
		for _, r := range string(data) {
			list = append(list, int(r))
		}
		add(characters, list)
	}
	add(varints, varintsIn(data))
	return streams
}

// isMostlyText reports whether data is ASCII text, apart from a short header.
func isMostlyText(data []byte) bool {
	for _, b := range data[min(len(data), 16):] {
		if b > '~' || b < ' ' && b != '\t' && b != '\n' && b != '\r' {
			return false
		}
	}
	return true
}

// numbersIn returns the numbers in text, with none for any that is too large.
func numbersIn(text, digits string, base int) (list []int) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !strings.ContainsRune(digits, r) }) {
		n, err := strconv.ParseInt(word, base, 32)
		if err != nil {
			n = none
		}
		list = append(list, int(n))
	}
	return list
}

func digitStream(text []byte) *stream {
	s := &stream{packing: binaryDigits, bytes: make([]byte, len(text)/8+9)}
	for _, digit := range text {
		if digit == '0' || digit == '1' {
			s.bytes[s.size/8] |= (digit - '0') << (7 - s.size%8)
			s.size++
		}
	}
	return s
}

func varintsIn(data []byte) (list []int) {
	for len(data) > 0 {
		n, size := binary.Uvarint(data)
		if size <= 0 || size > 4 {
			return nil
		}
		list, data = append(list, int(n)), data[size:]
	}
	return list
}

// code returns the code of a width at a position. Bits past the end are zeros.
func (s *stream) code(at, width int) int {
	switch {
	case at >= s.size || width == 0:
		return 0
	case s.packing.isList():
		return s.list[at]
	case s.packing == lowBitFirst:
		return int(binary.LittleEndian.Uint64(s.bytes[at/8:]) >> (at % 8) & (1<<width - 1))
	}
	return int(binary.BigEndian.Uint64(s.bytes[at/8:]) << (at % 8) >> (64 - width))
}

// shiftedCode is like code, for a code whose last bits are at the unusual side of
// their byte. It returns none if the rest of that byte is not zeros.
func (s *stream) shiftedCode(at, width int) int {
	inLast := (at + width) % 8
	if inLast == 0 || inLast > width {
		return s.code(at, width)
	}
	head, last := s.code(at, width-inLast), int(s.bytes[(at+width)/8])
	switch {
	case s.packing == lowBitFirst && last&(0xff>>inLast) == 0:
		return head | last>>(8-inLast)<<(width-inLast)
	case s.packing != lowBitFirst && last>>inLast == 0:
		return head<<inLast | last
	}
	return none
}

// firstBits returns the first n bits that are written of a code.
func (s *stream) firstBits(code, width, n int) int {
	if s.packing == lowBitFirst {
		return code & (1<<n - 1)
	}
	return code >> (width - n)
}

// roundUp returns the first position of a whole byte, from at on.
func roundUp(at int) int { return (at + 7) &^ 7 }
