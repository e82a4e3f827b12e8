package textbook

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// ParseCodes reads codes as people type them: "1 2 4", "[1, 2, 4]", "<1><2><4>"
// or "0x41 0x42".
//
// A code with 0x or $ before it, or h after it, is hexadecimal. The others are
// decimal, unless one of these says that they are all hexadecimal: s.Hex; the word
// hex or hexadecimal before them; a digit from A to F in one of them; or a last
// code that is the end code only when it is read so.
func ParseCodes(typed string, s Settings) ([]int, error) {
	codes, _, err := parseCodes(typed, s)
	return codes, err
}

// parseCodes also reports whether the codes were all hexadecimal.
func parseCodes(typed string, s Settings) (codes []int, hex bool, err error) {
	typed = strings.TrimSuffix(strings.TrimSpace(typed), ".") // the end of a sentence
	words := strings.FieldsFunc(typed, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(",;:|[](){}<>⟨⟩〈〉，、\"'\ufeff", r)
	})
	if len(words) > 0 && (strings.EqualFold(words[0], "hex") || strings.EqualFold(words[0], "hexadecimal")) {
		words, s.Hex = words[1:], true
	}
	if len(words) == 0 {
		return nil, s.Hex, nil
	}

	hex = s.Hex || looksHexadecimal(words, s)
	allMarked := true
	for i, word := range words {
		digits, marked := cutHexMark(word)
		base := 10
		if hex || marked {
			base = 16
		}
		code, err := strconv.ParseUint(digits, base, 31)
		if err != nil {
			return nil, false, fmt.Errorf("textbook: %q at position %d is not a code; want a whole number, such as 65 or 0x41", word, i+1)
		}
		codes, allMarked = append(codes, int(code)), allMarked && marked
	}
	return codes, hex || allMarked, nil
}

// looksHexadecimal reports whether the codes that have no mark show that they are hexadecimal.
func looksHexadecimal(words []string, s Settings) bool {
	for _, word := range words {
		if digits, marked := cutHexMark(word); !marked && strings.ContainsAny(digits, "abcdef") {
			return true
		}
	}
	last, err := strconv.ParseUint(words[len(words)-1], 16, 31)
	return s.EndCode && err == nil && int(last) == s.endCode() && last > 9
}

// cutHexMark returns word in lower case and without a mark of hexadecimal, and
// whether it had one.
func cutHexMark(word string) (digits string, marked bool) {
	word = strings.ToLower(word)
	for _, prefix := range []string{"0x", "$"} {
		if digits, ok := strings.CutPrefix(word, prefix); ok {
			return digits, true
		}
	}
	return strings.CutSuffix(word, "h")
}
