package console

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"
)

// A history is the path of the file of lines typed, or "" for none. A REPL
// works without one, so errors are ignored.
type history string

func findHistory() history {
	dir, err := os.UserConfigDir()
	if err != nil {
		return ""
	}
	return history(filepath.Join(dir, "lzwlab", "history"))
}

// load returns the latest lines, and cuts a file that has grown long down to them.
func (h history) load() []string {
	data, _ := os.ReadFile(string(h))
	lines := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' })
	latest := lines[max(0, len(lines)-liner.HistoryLimit):]
	if len(lines) > 2*liner.HistoryLimit {
		_ = os.WriteFile(string(h), []byte(strings.Join(latest, "\n")+"\n"), 0o600)
	}
	return latest
}

// add appends at once, so that neither a crash nor another REPL loses the line.
func (h history) add(line string) {
	if h == "" || os.MkdirAll(filepath.Dir(string(h)), 0o700) != nil {
		return
	}
	if f, err := os.OpenFile(string(h), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600); err == nil {
		_, _ = f.WriteString(line + "\n")
		f.Close()
	}
}
