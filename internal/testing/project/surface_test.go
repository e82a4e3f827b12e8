package project

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

func TestColumnsAndCellCommandsAreRecorded(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the command")
	}
	dir, binary := t.TempDir(), testenv.Binary(t)
	writeFile(t, filepath.Join(dir, "input"), []byte("abbababac"))
	header, _, _ := strings.Cut(run(t, dir, os.Environ(), binary, "sweep", "--csv", "input"), "\n")
	testenv.Promise(t, "sweep-columns.txt", strings.Split(strings.TrimSpace(header), ","))

	help := run(t, dir, os.Environ(), binary, "script", "-e", "%help")
	testenv.Promise(t, "cell-commands.txt", regexp.MustCompile(`%%?[a-z]+|%%|!\*`).FindAllString(help, -1))
}
