package textbook

import (
	"embed"
	"go/token"
	"regexp"
)

//go:embed lzw.go bits.go lz78.go
var sources embed.FS

// Source returns the Go source of one of the algorithms' functions, such as
// "Encode" or "Width", without its doc comment. A lesson that shows it cannot
// differ from the code that runs. For any other name it returns "".
func Source(name string) string {
	if !token.IsIdentifier(name) {
		return ""
	}
	function := regexp.MustCompile(`(?ms)^func (\(s Settings\) )?` + name + `\(.*?^}`)
	files, _ := sources.ReadDir(".") // Embedded files can always be read.
	for _, file := range files {
		text, _ := sources.ReadFile(file.Name())
		if found := function.Find(text); found != nil {
			return string(found) + "\n"
		}
	}
	return ""
}
