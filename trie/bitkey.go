package trie

import "fmt"

// A BitKey is a string of bits. Leading zeros count: 01 and 1 are different
// keys. BitKeys can be compared with ==, and the zero value is the empty key.
type BitKey struct {
	data string // most significant bit first; the spare bits of the last byte are zero
	bits int
}

// ParseBits returns the key that s spells with the digits 0 and 1.
func ParseBits(s string) (BitKey, error) {
	data := make([]byte, (len(s)+7)/8)
	for i, digit := range s {
		if digit != '0' && digit != '1' {
			return BitKey{}, fmt.Errorf("trie: %q at offset %d is not a bit: want 0 or 1", digit, i)
		}
		data[i/8] |= byte(digit-'0') << (7 - i%8)
	}
	return BitKey{string(data), len(s)}, nil
}

// MustParseBits is like [ParseBits], but panics on an error. It suits keys
// that are written in the program.
func MustParseBits(s string) BitKey {
	key, err := ParseBits(s)
	if err != nil {
		panic(err)
	}
	return key
}

// BitsOf returns the bits of p, eight for each byte, most significant first.
func BitsOf(p []byte) BitKey { return BitKey{string(p), bytesSpan(p).bits} }

// Len returns the number of bits in k.
func (k BitKey) Len() int { return k.bits }

// Prefix returns the first n bits of k, or all of k if it has fewer.
func (k BitKey) Prefix(n int) BitKey {
	n = max(0, min(n, k.bits))
	data := []byte(k.data[:(n+7)/8])
	if n%8 != 0 {
		data[n/8] &= 0xff << (8 - n%8)
	}
	return BitKey{string(data), n}
}

// Bytes returns the bits of k packed most significant first, with zeros to
// fill the last byte.
func (k BitKey) Bytes() []byte { return []byte(k.data) }

// String returns k as the digits 0 and 1.
func (k BitKey) String() string {
	digits := make([]byte, k.bits)
	for i := range digits {
		digits[i] = '0' + k.data[i/8]>>(7-i%8)&1
	}
	return string(digits)
}

func (k BitKey) span() span { return span{[]byte(k.data), k.bits} }

func (s span) bitKey() BitKey { return BitKey{string(s.data), s.bits} }
