package runner

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/notebook/page"
)

func TestATargetNeverCostsTheUserAFile(t *testing.T) {
	inFolder(t, map[string]string{"mine.html": "<p>", "site/deep/index.html": "<p>", "site/old.html": page.Signature, "empty.html": ""})
	if err := os.Link("mine.html", "alias.html"); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		target      Target
		input, want string
	}{
		{Target{"new.html", false}, "mine.html", "<nil>"},
		{Target{"empty.html", false}, "", "<nil>"},
		{Target{"site/old.html", false}, "site", "<nil>"},
		{Target{"mine.html", true}, "site", "<nil>"},
		{Target{"mine.html", false}, "", "lzwlab did not write it"},
		{Target{"./mine.html", true}, "mine.html", "is an input"},
		{Target{"alias.html", true}, "mine.html", "is an input"},
		{Target{"site/old.html", true}, "site/old.html", "is an input"},
		{Target{"site/deep/index.html", true}, "site", "is an input"},
		{Target{"nowhere/a.html", true}, "", "cannot create nowhere/a.html"},
	} {
		if got := fmt.Sprint(c.target.Check([]string{c.input})); !strings.Contains(got, c.want) {
			t.Errorf("%v with input %q: got %s, want %s", c.target, c.input, got, c.want)
		}
	}
	if entries, _ := os.ReadDir("."); len(entries) != 4 {
		t.Errorf("checking left files behind: %v", entries)
	}
}
