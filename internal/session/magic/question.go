package magic

import (
	"go/token"
	"strings"
)

// Question returns the name in a cell that asks about one, as "lzw.Compress?" and "?lzw.Compress" do.
func Question(source string) (name string, ok bool) {
	source = strings.TrimSpace(source)
	name = strings.Trim(source, "?")
	if name == source {
		return "", false
	}
	name = strings.TrimSpace(name)
	for part := range strings.SplitSeq(name, ".") {
		if !token.IsIdentifier(part) {
			return "", false
		}
	}
	return name, true
}
