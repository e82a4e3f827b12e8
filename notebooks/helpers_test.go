package notebooks_test

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/notebook/params"
	"github.com/lzwlab/lzwlab/internal/notebook/runner"
	"github.com/lzwlab/lzwlab/internal/session"
)

func TestMain(m *testing.M) {
	session.ServeIfChild()
	os.Exit(m.Run())
}

func open(t *testing.T, name string) *runner.Source {
	t.Helper()
	source, err := runner.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

// A result is an executed notebook, with the plain text of all that it showed.
type result struct {
	*runner.Source
	t    *testing.T
	text string
}

// attempt runs a notebook with settings of the form NAME=VALUE.
func attempt(t *testing.T, name string, settings ...string) (result, error) {
	t.Helper()
	return execute(t, open(t, name), settings...)
}

func execute(t *testing.T, source *runner.Source, settings ...string) (result, error) {
	t.Helper()
	r := result{Source: source, t: t}
	p, err := params.Find(r.Notebook)
	if err != nil {
		t.Fatal(err)
	}
	for _, arg := range settings {
		name, value, _ := strings.Cut(arg, "=")
		if err := p.Set(params.Setting{Name: name, Value: value}); err != nil {
			t.Fatal(err)
		}
	}
	p.Apply()
	err = runner.Run(t.Context(), r.Notebook, runner.Options{})
	for _, cell := range r.Cells {
		r.text += textOf(cell)
	}
	return r, err
}

// textOf returns the plain text of a cell's outputs.
func textOf(cell *ipynb.Cell) (text string) {
	for _, out := range cell.Outputs {
		if plain, ok := out.Data.Text("text/plain"); ok {
			text += plain + "\n"
		}
		text += out.Text
	}
	return text
}

// addCell puts a code cell at the end of a notebook.
func addCell(source *runner.Source, code string) *ipynb.Cell {
	cell := &ipynb.Cell{Type: ipynb.Code, Source: code}
	source.Cells = append(source.Cells, cell)
	return cell
}

// run is like attempt for a notebook that must succeed, with no view failed and no figure missing from its prose.
func run(t *testing.T, name string, settings ...string) result {
	t.Helper()
	return runSource(t, open(t, name), settings...)
}

func runSource(t *testing.T, source *runner.Source, settings ...string) result {
	t.Helper()
	r, err := execute(t, source, settings...)
	if err != nil {
		t.Fatal(err)
	}
	for i, cell := range r.Cells {
		for _, out := range cell.Outputs {
			markup, _ := out.Data.Text("text/html")
			plain, _ := out.Data.Text("text/plain")
			isProse := strings.HasPrefix(markup, "<p ")
			if strings.Contains(markup, `class="lzw lzw-failure`) || isProse && regexp.MustCompile(`NaN|Inf\b|%!|<nil>`).MatchString(plain) {
				t.Errorf("cell %d shows: %s", i+1, plain)
			}
		}
	}
	return r
}

// WritePage writes the executed notebook as a page. The function library supplies ECharts.
func (r result) WritePage(w io.Writer, failure *runner.CellError, library func() string) error {
	return r.Save(runner.Target{Path: runner.StandardOutput}, w, failure, library)
}

// neverSays checks that the outputs hold none of the phrases.
func (r result) neverSays(phrases ...string) {
	r.t.Helper()
	for _, phrase := range phrases {
		if strings.Contains(r.text, phrase) {
			r.t.Errorf("an output says %q", phrase)
		}
	}
}

// says checks that the outputs hold each of the phrases.
func (r result) says(phrases ...string) {
	r.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(r.text, phrase) {
			r.t.Errorf("no output says %q", phrase)
		}
	}
}

// rising checks that the outputs match a pattern, in which each # stands for a number, and that the numbers rise.
func (r result) rising(pattern string) {
	r.t.Helper()
	r.ordered(pattern, func(a, b float64) bool { return a < b })
}

func (r result) falling(pattern string) {
	r.t.Helper()
	r.ordered(pattern, func(a, b float64) bool { return a > b })
}

func (r result) ordered(pattern string, inOrder func(a, b float64) bool) {
	r.t.Helper()
	match := regexp.MustCompile(strings.ReplaceAll(pattern, "#", `(\d+(?:\.\d+)?)`)).FindStringSubmatch(r.text)
	if match == nil {
		r.t.Errorf("no output matches %q", pattern)
	}
	for i := 2; i < len(match); i++ {
		a, _ := strconv.ParseFloat(match[i-1], 64)
		if b, _ := strconv.ParseFloat(match[i], 64); !inOrder(a, b) {
			r.t.Errorf("the figures contradict the prose: %s", match[0])
		}
	}
}

func writeFile(t *testing.T, dir, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
