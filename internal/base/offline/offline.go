// Package offline tells whether the user has forbidden downloads.
package offline

import (
	"os"
	"strings"
)

// Variable is the environment variable that forbids every download.
const Variable = "LZWLAB_OFFLINE"

// Forbidden reports whether downloads are forbidden. Code that would reach the
// network, by itself or through another program, must ask first.
//
// Any value forbids them, except an empty one, 0, false, no and off.
func Forbidden() bool {
	switch strings.ToLower(strings.TrimSpace(os.Getenv(Variable))) {
	case "", "0", "false", "no", "off":
		return false
	}
	return true
}
