package project

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
	"github.com/lzwlab/lzwlab/pkg/sample"
)

var (
	fence      = regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$")
	printsLine = regexp.MustCompile(`(?m)^# prints (.*)$`)
	localLink  = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)$`)
)

// eachPage runs a subtest on the README and on each page of docs.
func eachPage(t *testing.T, test func(t *testing.T, path, text string)) {
	pages, err := filepath.Glob(filepath.Join(testenv.Root(t), "docs", "*.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range append(pages, filepath.Join(testenv.Root(t), "README.md")) {
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, path, readText(t, path)) })
	}
}

func readText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

func writeFile(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
}

// run returns all that a program prints, and fails the test if it fails.
func run(t *testing.T, dir string, env []string, argv ...string) string {
	t.Helper()
	cmd := exec.Command(argv[0], argv[1:]...)
	cmd.Dir, cmd.Env = dir, env
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%v\n%s", strings.Join(argv, " "), err, out)
	}
	return string(out)
}

// The sh blocks of a page run in order, in a folder that holds book.txt and
// data.csv. A line "# prints TEXT" says what a block's output holds. A go block
// that is a whole program runs as a script.
func TestManualsCommandsWork(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the command")
	}
	bash, binary := testenv.Tool(t, "bash"), testenv.Binary(t)
	eachPage(t, func(t *testing.T, _, text string) {
		t.Parallel()
		dir := t.TempDir()
		writeFile(t, filepath.Join(dir, "book.txt"), sample.Prose(200_000, 1))
		writeFile(t, filepath.Join(dir, "data.csv"), sample.CSV(100_000, 1))
		env := append(os.Environ(), "PATH="+filepath.Dir(binary)+string(os.PathListSeparator)+os.Getenv("PATH"),
			"JUPYTER_DATA_DIR="+filepath.Join(dir, "jupyter"), "TMPDIR="+dir)
		for _, block := range fence.FindAllStringSubmatch(text, -1) {
			switch language, code := block[1], block[2]; {
			case language == "sh" && strings.HasPrefix(code, "go "):
				// It runs in the checkout, and must leave nothing there.
				code = strings.ReplaceAll(code, " -o ", ` -o "$GOBIN"/`)
				run(t, testenv.Root(t), append(env, "GOBIN="+dir), bash, "-e", "-c", code)
			case language == "sh":
				out := run(t, dir, env, bash, "-e", "-c", code)
				for _, want := range printsLine.FindAllStringSubmatch(code, -1) {
					if !strings.Contains(strings.Join(strings.Fields(out), " "), want[1]) {
						t.Errorf("%s\nprints instead:\n%s", code, out)
					}
				}
			case language == "go" && strings.HasPrefix(code, "package main"):
				writeFile(t, filepath.Join(dir, "main.go"), []byte(code))
				run(t, dir, env, binary, "script", "main.go")
			}
		}
	})
}

func TestManualsLinksLeadSomewhere(t *testing.T) {
	notInAnchor := regexp.MustCompile(`[^\w -]`)
	eachPage(t, func(t *testing.T, path, text string) {
	links:
		for _, link := range localLink.FindAllStringSubmatch(fence.ReplaceAllString(text, ""), -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Error(err)
			} else if link[2] != "" {
				for _, title := range heading.FindAllStringSubmatch(readText(t, target), -1) {
					if strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-") == link[2] {
						continue links
					}
				}
				t.Errorf("%s has no heading #%s", filepath.Base(target), link[2])
			}
		}
	})
}
