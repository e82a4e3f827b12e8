package child

import (
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/engine"
	"github.com/lzwlab/lzwlab/internal/session/magic"
)

// modules is what the session knows of the packages that are not built in.
type modules struct{}

// moduleCommands returns the commands that deal with modules and source files.
func moduleCommands() (list []command) {
	for _, name := range []string{"%autoget", "%noautoget", "%goworkfix", "%track", "%untrack", "%goflags"} {
		list = append(list, command{name: name, run: (*run).ignore})
	}
	return list
}

// configureEngine adjusts the options of a new interpreter, at the start and at each %reset.
func (c *child) configureEngine(*engine.Options) {}

// configureCell adjusts a cell just before the interpreter evaluates it.
func (r *run) configureCell(*engine.Cell) {}

// resetModule carries out "%reset go.mod".
func (r *run) resetModule() error { return nil }

// moduleShell is offered each !* line first, and reports whether it has dealt with it.
func (r *run) moduleShell(c magic.Command) (handled bool, err error) {
	words := strings.FieldsFunc(c.Text, func(r rune) bool { return strings.ContainsRune(" \t;&|()", r) })
	for i := 1; i < len(words); i++ {
		if words[i-1] == "go" && slices.Contains([]string{"mod", "get", "work"}, words[i]) {
			return true, nil
		}
	}
	return false, nil
}
