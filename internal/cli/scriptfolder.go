package cli

import "strings"

// folderScript returns the cell that runs the main package in a folder.
func folderScript(dir string) (code string, err error) {
	return `%run "` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(dir) + `"`, nil
}
