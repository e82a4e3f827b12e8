package cli

import "testing"

// The scripts of run and report.
func TestNotebookCommands(t *testing.T) { runScripts(t, "testdata/notebooks") }
