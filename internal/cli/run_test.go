package cli

import (
	"strings"
	"testing"
)

// The scripts of run and report.
func TestNotebookCommands(t *testing.T) { runScripts(t, "testdata/notebooks") }

func TestATerminalGetsTheNumbersOfTheLessons(t *testing.T) {
	var list strings.Builder
	if err := listNotebooks(&list, true); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"    00-start-here  Start here\n", "\n 1  tour  ", "\n13  beyond-lzw  ", "\n    report  "} {
		if !strings.Contains(list.String(), want) {
			t.Errorf("the list lacks %q:\n%s", want, &list)
		}
	}
}
