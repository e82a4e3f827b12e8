package notebooks_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/notebook/runner"
)

// An answer is the folded answer of an exercise: prose, a cell that backs it up, and what that cell prints.
type answer struct {
	exercise string
	prose    string
	cell     *ipynb.Cell
	prints   string
}

var (
	exerciseLabel = regexp.MustCompile(`\*\*(Exercise \d+)\.\*\*`)
	foldedAnswer  = regexp.MustCompile("(?s)<details><summary>Answer</summary>\n\n(.*?)```go\n(.*?)```.*?```text\n(.*?)```\n\n</details>")
	boldText      = regexp.MustCompile(`\*\*(.+?)\*\*`)
)

// addAnswers adds the code of each answer to the end of its notebook, as a reader would.
func addAnswers(t *testing.T, source *runner.Source) (answers []answer) {
	for _, cell := range source.Cells {
		label := exerciseLabel.FindStringSubmatch(cell.Source)
		if label == nil {
			continue
		}
		parts := foldedAnswer.FindStringSubmatch(cell.Source)
		if parts == nil {
			t.Fatalf("%s has no folded answer with code and its output", label[1])
		}
		answers = append(answers, answer{label[1], parts[1], addCell(source, parts[2]), parts[3]})
	}
	if len(answers) == 0 {
		t.Error("no exercise was found")
	}
	return answers
}

// check holds an answer against its executed cell. Whatever the prose has in bold must be in the output.
func (a answer) check(t *testing.T) {
	got := textOf(a.cell)
	if got != a.prints {
		t.Errorf("%s: the answer's code prints\n%s\nand the answer says\n%s", a.exercise, got, a.prints)
	}
	results := boldText.FindAllStringSubmatch(a.prose, -1)
	if len(results) == 0 {
		t.Errorf("%s: the answer has no result in bold", a.exercise)
	}
	for _, result := range results {
		whole := regexp.MustCompile(`(^|[^\w.])` + regexp.QuoteMeta(result[1]) + `($|[^\w.])`)
		if !whole.MatchString(strings.TrimSpace(got)) {
			t.Errorf("%s: the answer says %q, but its code prints\n%s", a.exercise, result[1], got)
		}
	}
}
