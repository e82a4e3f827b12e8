package magic

import (
	"fmt"
	"strings"
)

// Fields splits a command's text at spaces, except inside quotes. In double
// quotes, \n, \t, \" and \\ are escapes. Any other backslash stands for itself,
// as a Windows path needs, and so does an apostrophe inside a word.
func Fields(text string) ([]string, error) {
	var (
		fields  []string
		field   strings.Builder
		started bool
		quote   byte
	)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote == '"' && c == '\\' && i+1 < len(text) && strings.IndexByte(`nt"\`, text[i+1]) >= 0:
			i++
			field.WriteByte("\n\t\"\\"[strings.IndexByte(`nt"\`, text[i])])
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\'' && (!started || text[i-1] == '=')):
			quote, started = c, true
		case quote == 0 && (c == ' ' || c == '\t'):
			if started {
				fields = append(fields, field.String())
			}
			field.Reset()
			started = false
		default:
			field.WriteByte(c)
			started = true
		}
	}
	if quote != 0 {
		return nil, fmt.Errorf("a %c is not closed", quote)
	}
	if started {
		fields = append(fields, field.String())
	}
	return fields, nil
}
