package engine_test

import (
	"fmt"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/lzwlab/lzwlab/internal/engine"
	"github.com/lzwlab/lzwlab/internal/testing/testenv"
)

// A program is a main package with no package clause, and with only the imports that cannot be guessed.
type program struct{ name, source string }

func readPrograms(t *testing.T) (programs []program) {
	t.Helper()
	paths, _ := filepath.Glob("testdata/programs/*.txtar")
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			programs = append(programs, program{strings.TrimSuffix(filepath.Base(path), ".txtar") + "/" + file.Name, string(file.Data)})
		}
	}
	if len(programs) < 100 {
		t.Fatalf("found only %d programs", len(programs))
	}
	return programs
}

// TestProgramsPrintAsCompiled runs each program whole, and again as a notebook
// would have it: the declarations in one cell, each of them declared again in a
// cell of its own, and then bare statements.
func TestProgramsPrintAsCompiled(t *testing.T) {
	programs := readPrograms(t)
	var compiled []string
	if !testing.Short() {
		compiled = runCompiled(t, programs)
	}
	for i, p := range programs {
		t.Run(p.name, func(t *testing.T) {
			whole := newNotebook(t).run(p.source)
			if compiled != nil && whole != compiled[i] {
				t.Fatalf("the interpreter printed\n%s\nbut the compiled program\n%s", whole, compiled[i])
			}
			n, got := newNotebook(t), ""
			for _, cell := range splitIntoCells(t, p.source) {
				got += n.run(cell)
			}
			if got != whole {
				t.Errorf("as cells it printed\n%s\nbut as a whole\n%s", got, whole)
			}
		})
	}
}

func splitIntoCells(t *testing.T, source string) []string {
	t.Helper()
	const clause = "package main;"
	file, err := parser.ParseFile(token.NewFileSet(), "", clause+source, 0)
	if err != nil {
		t.Fatal(err)
	}
	offset := func(pos token.Pos) int { return int(pos-file.FileStart) - len(clause) }
	var first, last string
	var again []string
	for _, decl := range file.Decls {
		text := source[offset(decl.Pos()):offset(decl.End())]
		switch {
		case strings.HasPrefix(text, "func main("):
			first = strings.Replace(source, text, "", 1)
			last = text[strings.Index(text, "{")+1:len(text)-1] + "\n{}" // so that it shows no result
		case !strings.HasPrefix(text, "func init(") && !strings.HasPrefix(text, "var"):
			again = append(again, text)
		}
	}
	return slices.Concat([]string{first}, again, []string{last})
}

// runCompiled returns what each program prints. To link only once, it makes
// each a package, whose name is as long as main and is replaced in the output.
func runCompiled(t *testing.T, programs []program) []string {
	t.Helper()
	const separator = "\x00next\x00"
	dir := t.TempDir()
	write := func(name, text string) {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	var imports, calls strings.Builder
	for i, p := range programs {
		write(fmt.Sprintf("p%03d/p.go", i), fmt.Sprintf("package m4in\n%s\n//line %s:1\n%s\nfunc Main() { main() }\n", importsOf(p), p.name, p.source))
		fmt.Fprintf(&imports, "import p%d \"suite/p%03d\"\n", i, i)
		fmt.Fprintf(&calls, "p%d.Main()\nos.Stdout.WriteString(%q)\n", i, separator)
	}
	write("go.mod", "module suite\ngo 1.26\n")
	write("main.go", "package main\nimport \"os\"\n"+imports.String()+"func main() {\nos.Stdout.WriteString("+fmt.Sprintf("%q", separator)+")\n"+calls.String()+"}\n")
	cmd := exec.Command(testenv.Tool(t, "go"), "run", ".")
	cmd.Dir = dir
	var stderr strings.Builder
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go run: %v\n%s", err, &stderr)
	}
	outputs := strings.Split(regexp.MustCompile(`m4in\.|suite/p\d+\.`).ReplaceAllString(string(out), "main."), separator)
	// One program prints while its package is initialised, which is before any runs.
	for i, p := range programs {
		if strings.HasSuffix(p.name, "/initialisation") {
			outputs[i+1] = outputs[0] + outputs[i+1]
		}
	}
	return outputs[1:]
}

// importsOf returns the imports that the interpreter adds to a program.
func importsOf(p program) (imports string) {
	seen := map[string]bool{}
	for _, obj := range engine.New(engine.Options{Library: library()}).Analyze(engine.Cell{Source: p.source}).Info.Uses {
		if name, ok := obj.(*types.PkgName); ok {
			seen[fmt.Sprintf("%q", name.Imported().Path())] = true
		}
	}
	for _, path := range slices.Sorted(maps.Keys(seen)) {
		if !strings.Contains(p.source, "import "+path) {
			imports += "import " + path + "\n"
		}
	}
	return imports
}
