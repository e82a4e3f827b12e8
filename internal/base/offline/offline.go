// Package offline tells whether the user has forbidden downloads.
package offline

import (
	"os"
	"strings"
	"testing"
)

// Variable is the environment variable that forbids every download.
const Variable = "LZWLAB_OFFLINE"

// testBuild is set by the linker in the lzwlab binary that tests build and run.
var testBuild string

// Forbidden reports whether downloads are forbidden. Code that would reach the
// network, by itself or through another program, must ask first.
//
// Any value forbids them, except an empty one, 0, false, no and off. In tests they
// are forbidden even with no value, so that a test with an environment of its own
// cannot reach the network by accident. A test that has a server of its own sets 0.
func Forbidden() bool {
	value, set := os.LookupEnv(Variable)
	if !set {
		return testing.Testing() || testBuild != ""
	}
	switch strings.ToLower(strings.TrimSpace(value)) {
	case "", "0", "false", "no", "off":
		return false
	}
	return true
}
