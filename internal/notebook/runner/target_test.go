package runner

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/notebook/page"
)

func TestATargetNeverCostsTheUserAFile(t *testing.T) {
	inFolder(t, map[string]string{"mine.html": "<p>", "site/deep/index.html": "<p>", "site/old.html": page.Signature, "empty.html": "",
		"site/pair.md": "---\njupyter:\n  kernelspec: {name: lzwlab}\n---\n", "site/notes.md": "# Notes", "site/taken_files": ""})
	if err := os.Link("mine.html", "alias.html"); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		path        string
		chosen      bool
		input, want string
	}{
		{"new.html", false, "mine.html", "<nil>"},
		{"empty.html", false, "", "<nil>"},
		{"site/old.html", false, "site", "<nil>"},
		{"mine.html", true, "site", "<nil>"},
		{"mine.html", false, "", "lzwlab did not write it"},
		{"./mine.html", true, "mine.html", "is an input"},
		{"alias.html", true, "mine.html", "is an input"},
		{"site/old.html", true, "site/old.html", "is an input"},
		{"site/deep/index.html", true, "site", "is an input"},
		{"site/pair.md", true, "", "the source of a notebook"},
		{"site/notes.md", true, "", "<nil>"},
		{"site/notes.md", true, "site", "is an input"},
		{"site/taken.md", true, "", "a file has that name"},
		{"nowhere/a.html", true, "", "cannot create nowhere/a.html"},
	} {
		if got := fmt.Sprint(Target{c.path, c.chosen, []string{c.input}}.Check()); !strings.Contains(got, c.want) {
			t.Errorf("%s with input %q: got %s, want %s", c.path, c.input, got, c.want)
		}
	}
	if entries, _ := os.ReadDir("."); len(entries) != 4 {
		t.Errorf("checking left files behind: %v", entries)
	}
}
