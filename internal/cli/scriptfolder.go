package cli

import "fmt"

// folderScript returns the cell that runs the main package in a folder.
func folderScript(dir string) (code string, err error) {
	return "", fmt.Errorf("%s is a folder: name a file in it", dir)
}
