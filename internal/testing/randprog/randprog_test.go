package randprog_test

import (
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/randprog"
)

// A failure can be reproduced only if its seed gives the same program again.
// The tests of package engine compile and run the programs.
func TestTheSeedDecidesTheProgram(t *testing.T) {
	first, again, other := randprog.Generate(1), randprog.Generate(1), randprog.Generate(2)
	if first != again {
		t.Error("one seed gave two programs")
	}
	if first == other {
		t.Error("two seeds gave one program")
	}
}
