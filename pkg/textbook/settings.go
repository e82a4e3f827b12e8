package textbook

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// ASCII is the Alphabet of the 128 ASCII characters.
const ASCII = "ascii"

// Settings are the choices in which textbooks differ. The zero value is the 256
// bytes, numbered from 0, and a dictionary that is never full.
type Settings struct {
	// Alphabet is the characters that a text may have, in the order of their
	// codes, or [ASCII]. If it is empty, the symbols are the 256 bytes.
	Alphabet string
	// Start is the code of the alphabet's first symbol.
	Start int
	// EndCode reserves the code after the symbols, and has it written last.
	EndCode bool
	// MaxBits is the width of the widest code, up to 30, or 0 for no limit. When
	// all the codes of that width are in use, the dictionary stops growing.
	MaxBits int
	// MinBits is the width of the narrowest code. Programs usually start at 9 bits.
	// If it equals MaxBits, the width is fixed.
	MinBits int
	// Hex shows codes in hexadecimal, and has ParseCodes read them so.
	Hex bool
}

// These limits keep every code within an int of 32 bits.
const (
	maxWidth = 30
	maxStart = 1_000_000_000
)

// Symbols returns the alphabet, in the order of its codes.
func (s Settings) Symbols() []string {
	if !s.overBytes() {
		return strings.Split(s.Alphabet, "")
	}
	symbols := make([]string, s.size())
	for i := range symbols {
		symbols[i] = string([]byte{byte(i)})
	}
	return symbols
}

// FirstFree returns the code of the first phrase that is added to the dictionary.
func (s Settings) FirstFree() int {
	if s.EndCode {
		return s.endCode() + 1
	}
	return s.Start + s.size()
}

// Split cuts text into symbols. It fails if the settings are not valid, or at the
// first symbol that is not in the alphabet.
func (s Settings) Split(text string) ([]string, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	inAlphabet := map[string]bool{}
	for _, symbol := range s.Symbols() {
		inAlphabet[symbol] = true
	}
	var symbols []string
	for text != "" {
		symbol := s.firstSymbol(text)
		if !inAlphabet[symbol] {
			_, size := utf8.DecodeRuneInString(text)
			return nil, fmt.Errorf("textbook: the symbol %q at position %d is not in the alphabet %q", text[:size], len(symbols)+1, s.Alphabet)
		}
		symbols, text = append(symbols, symbol), text[len(symbol):]
	}
	return symbols, nil
}

// overBytes reports whether the symbols are bytes, rather than characters.
func (s Settings) overBytes() bool { return s.Alphabet == "" || s.Alphabet == ASCII }

// size returns the number of symbols in the alphabet.
func (s Settings) size() int {
	switch s.Alphabet {
	case "":
		return 256
	case ASCII:
		return 128
	}
	return utf8.RuneCountInString(s.Alphabet)
}

func (s Settings) firstSymbol(phrase string) string {
	if s.overBytes() {
		return phrase[:1]
	}
	_, size := utf8.DecodeRuneInString(phrase)
	return phrase[:size]
}

func (s Settings) endCode() int { return s.Start + s.size() }

// hasRoomFor reports whether code fits in the widest code.
func (s Settings) hasRoomFor(code int) bool { return s.MaxBits <= 0 || code>>s.MaxBits == 0 }

// forLZ78 keeps only the alphabet, since LZ78's symbols take no room in its dictionary.
func (s Settings) forLZ78() Settings { return Settings{Alphabet: s.Alphabet} }

func (s Settings) validate() error {
	switch {
	case s.Start < 0 || s.Start > maxStart:
		return fmt.Errorf("textbook: the first code must be from 0 to %d, not %d", maxStart, s.Start)
	case s.MaxBits < 0 || s.MaxBits > maxWidth:
		return fmt.Errorf("textbook: the widest code must have 1 to %d bits, not %d", maxWidth, s.MaxBits)
	case s.MinBits < 0 || s.MinBits > cmp.Or(s.MaxBits, maxWidth):
		return fmt.Errorf("textbook: the narrowest code must have 1 to %d bits, not %d", cmp.Or(s.MaxBits, maxWidth), s.MinBits)
	case !s.hasRoomFor(s.FirstFree() - 1):
		return fmt.Errorf("textbook: the alphabet needs codes up to %d, which do not fit in %d bits", s.FirstFree()-1, s.MaxBits)
	case !utf8.ValidString(s.Alphabet):
		return fmt.Errorf("textbook: the alphabet %q is not valid UTF-8", s.Alphabet)
	}
	seen := map[string]bool{}
	for i, symbol := range s.Symbols() {
		if seen[symbol] {
			return fmt.Errorf("textbook: the alphabet has %q twice, the second time at position %d", symbol, i+1)
		}
		seen[symbol] = true
	}
	return nil
}

// withoutEndCode validates the settings, and returns the codes before the end
// code. The end code may be missing, but nothing may follow it.
func (s Settings) withoutEndCode(codes []int) ([]int, error) {
	if err := s.validate(); err != nil {
		return nil, err
	}
	end := slices.Index(codes, s.endCode())
	switch {
	case !s.EndCode || end < 0:
		return codes, nil
	case end < len(codes)-1:
		return nil, fmt.Errorf("textbook: the code %s at position %d comes after the end code", s.format(codes[end+1]), end+2)
	}
	return codes[:end], nil
}

// impossibleCode returns the error for a code that no encoder writes at index i.
func (s Settings) impossibleCode(code, i int) error {
	highest := s.FirstFree() - 1 + i
	if !s.hasRoomFor(highest) {
		highest = 1<<s.MaxBits - 1
	}
	return fmt.Errorf("textbook: the code %s at position %d is impossible; only %s to %s can come there",
		s.format(code), i+1, s.format(s.Start), s.format(highest))
}

// format writes a code in the base of the exercise.
func (s Settings) format(code int) string {
	if s.Hex {
		return fmt.Sprintf("%02X", code)
	}
	return strconv.Itoa(code)
}
