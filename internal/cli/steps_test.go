package cli

import "testing"

// The scripts of steps and check.
func TestTeachingCommands(t *testing.T) { runScripts(t, "testdata/teaching") }
