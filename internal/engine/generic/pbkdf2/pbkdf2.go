// Package pbkdf2 stands in for crypto/pbkdf2.
package pbkdf2

import (
	"hash"

	"github.com/lzwlab/lzwlab/internal/engine/generic/compiled"
)

// Key derives a key from a password.
func Key[H hash.Hash](newHash func() H, password string, salt []byte, iterations, length int) ([]byte, error) {
	return compiled.PBKDF2Key(func() hash.Hash { return newHash() }, password, salt, iterations, length)
}
