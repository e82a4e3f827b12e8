package session

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFilesAndEnvironment(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	sub := filepath.Join(dir, "a é")
	if err := os.Mkdir(sub, 0o777); err != nil {
		t.Fatal(err)
	}
	s := start(t, Options{Dir: dir, Env: []string{"SUB=a é"}})
	s.want("%env A 1 2\n%env B=\"x y\"\n%env A", "Set: A=\"1 2\"\nSet: B=\"x y\"\nA=\"1 2\"\n")
	if _, e := s.run(t.Context(), "%cd $SUB"); e != nil {
		t.Fatal(e)
	}
	s.want("%%writefile n.txt\n%%\n!x", "Cell contents written to \"n.txt\".\n")
	s.want("%%writefile -a n.txt\nmore\n", "Cell contents appended to \"n.txt\".\n")
	if data, err := os.ReadFile(filepath.Join(sub, "n.txt")); string(data) != "%%\n!x\nmore\n" {
		t.Errorf("the file holds %q, %v", data, err)
	}
	s.want(`fmt.Print(os.Getenv("GONB_DIR"), os.Getenv("B"))`, sub+"x y")
}

func TestWrongCommands(t *testing.T) {
	s := start(t, Options{})
	s.fails("%env SIDE effect\n%nope", CommandError, "cell 1:2: unknown command %nope")
	s.fails("%env SIDE", CommandError, "SIDE is not set")
	s.fails("%wasm", CommandError, "GoNB has it")
	s.fails("%cd absent", CommandError, "absent")
	s.fails("%%writefile", CommandError, "usage: %%writefile [-a] FILE")
	s.fails("%args \"open", CommandError, "not closed")
	s.fails("%%\n%%", CommandError, "only one %%")
	s.want("%autoget\n!*go mod edit -require m@v0.0.0\n%reset go.mod", "")
}

func TestDeclarationCommands(t *testing.T) {
	s := start(t, Options{})
	s.want("type T int\nfunc (T) M() {}\nvar v = 1", "")
	if out, _ := s.run(t.Context(), "%ls"); out != "type T int\nfunc (T).M()\nvar v int\n" {
		t.Errorf("%%ls gave %q", out)
	}
	s.want("%rm v", "Removed v.\n")
	s.fails("v", CompileError, "undefined: v")
	s.fails("%rm v", CommandError, "v")
	s.want("%reset\n%ls", "All declarations and values are forgotten.\nNothing is declared.\n")
	if out, _ := s.run(t.Context(), "%help"); !strings.Contains(out, "%%writefile [-a] FILE") {
		t.Errorf("%%help gave %q", out)
	}
}

func TestArgumentsAndFlags(t *testing.T) {
	s := start(t, Options{})
	for range 2 {
		s.want(`var n = flag.Int("n", 9, "bits")`, "")
		s.want("%% -n 12 \"a b\"\nfmt.Print(*n, flag.Args())", "12 [a b]")
		s.want("%%\nfmt.Print(*n, len(os.Args))", "9 1")
		s.want("%args -n=3\nfunc main() { flag.Parse(); fmt.Print(*n) }", "3")
		s.want("%%\nn := flag.String(\"n\", \"own\", \"\"); flag.Parse(); fmt.Print(*n)", "own")
	}
	s.fails(`flag.NewFlagSet("", flag.ExitOnError).Parse([]string{"-absent"})`, Panic, "-absent")
	if e := s.fails("%% -absent\nfmt.Print()", Exit, "2"); e.StateLost {
		t.Error(&e)
	}
}
