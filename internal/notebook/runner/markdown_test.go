package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
)

func TestMarkdownReplacesOnlyItsOwnPictures(t *testing.T) {
	inFolder(t, map[string]string{"private.png": "private"})
	// save writes out.md with a picture for each letter, and returns what the folder then holds.
	save := func(letters string, inputs ...string) string {
		t.Helper()
		cell := &ipynb.Cell{Type: ipynb.Code, Source: "draw()"}
		for _, letter := range []byte(letters) {
			cell.Outputs = append(cell.Outputs, ipynb.Output{Type: ipynb.Display, Data: ipynb.Bundle{"image/png": []byte{letter}}})
		}
		source := &Source{Notebook: &ipynb.Notebook{Cells: []*ipynb.Cell{cell}}}
		if err := source.Save(Target{Path: "out.md", Inputs: inputs}, nil, nil, nil); err != nil {
			t.Fatal(err)
		}
		markdown, _ := os.ReadFile("out.md")
		paths, _ := filepath.Glob("out_files/*")
		var files []string
		for _, path := range paths {
			content, _ := os.ReadFile(path)
			files = append(files, fmt.Sprintf("%s=%s", filepath.Base(path), content))
			if !strings.Contains(string(markdown), "("+filepath.ToSlash(path)+")") {
				files[len(files)-1] += "(unused)"
			}
		}
		return strings.Join(files, " ")
	}
	check := func(got, want string) {
		t.Helper()
		if got != want {
			t.Errorf("the folder holds %s, want %s", got, want)
		}
	}
	edit := func(path, content string) {
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}

	check(save("abc"), "cell-1-1.png=a cell-1-2.png=b cell-1-3.png=c")
	check(save("xb"), "cell-1-1.png=x cell-1-2.png=b")
	check(save(""), "")
	if _, err := os.Stat("out_files"); err == nil {
		t.Error("an empty folder is left")
	}

	save("abc")
	edit("out_files/cell-1-1.png", "edited")
	edit("out_files/mine.png", "mine")
	want := "cell-1-1.png=edited(unused) cell-1-1_2.png=y cell-1-3.png=c(unused) mine.png=mine(unused)"
	check(save("y", "out_files/cell-1-3.png"), want)
	check(save("y"), want)

	edit("out.md", markdownTrailer+pictureHash([]byte("private"))+" ../private.png\n-->\n")
	save("")
	if _, err := os.Stat("private.png"); err != nil {
		t.Errorf("a name in the list reached outside the folder: %v", err)
	}
}

func TestLinksBetweenNotebooks(t *testing.T) {
	inFolder(t, map[string]string{"site/tries.html": "", "site/mine.html": "", "site/lz78.ipynb": ""})
	for _, c := range [][3]string{
		{"tries.ipynb", "site/a.html", "{tries.html  } true"},
		{"mine.ipynb", "site/a.html", "{mine.html  } true"},
		{"./tour.ipynb", "site/a.html", "{tour.html  lzwlab run tour} true"},
		{"tries.ipynb", "site/a.md", "{tries.md  lzwlab run tries -o tries.md} true"},
		{"lz78.ipynb", "site/a.md", "false"},
		{"other.ipynb", "site/a.html", "false"},
	} {
		if got := fmt.Sprint((&Source{Path: "a.ipynb"}).link(c[0], Target{Path: c[1]})); !strings.HasSuffix(got, c[2]) {
			t.Errorf("%s from %s: got %s, want %s", c[0], c[1], got, c[2])
		}
	}
}
