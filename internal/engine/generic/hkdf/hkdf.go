// Package hkdf stands in for crypto/hkdf.
package hkdf

import (
	"hash"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// Extract returns a pseudorandom key for [Expand].
func Extract[H hash.Hash](newHash func() H, secret, salt []byte) ([]byte, error) {
	return compiled.HKDFExtract(func() hash.Hash { return newHash() }, secret, salt)
}

// Expand derives a key of some length from a pseudorandom key.
func Expand[H hash.Hash](newHash func() H, key []byte, info string, length int) ([]byte, error) {
	return compiled.HKDFExpand(func() hash.Hash { return newHash() }, key, info, length)
}

// Key does [Extract] and then [Expand].
func Key[H hash.Hash](newHash func() H, secret, salt []byte, info string, length int) ([]byte, error) {
	key, err := Extract(newHash, secret, salt)
	if err != nil {
		return nil, err
	}
	return Expand(newHash, key, info, length)
}
