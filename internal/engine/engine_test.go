package engine_test

import (
	"context"
	"fmt"
	"go/ast"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/txtar"

	"github.com/lzwlab/lzwlab/internal/engine"
)

func TestSeriesOfCells(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/sessions.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.Files {
		t.Run(file.Name, func(t *testing.T) {
			n := newNotebook(t)
			for _, cell := range strings.Split(string(file.Data), "---\n")[1:] {
				source, want, _ := strings.Cut(cell, ">>>\n")
				got, err := n.eval(t.Context(), source)
				if err != nil {
					got += "error: " + err.Error() + "\n"
				}
				if got != want {
					t.Errorf("%s\ngave\n%s\nwant\n%s", source, got, want)
				}
			}
		})
	}
}

func TestRefusalsNameTheConstructAndHaveNoEffect(t *testing.T) {
	for construct, source := range map[string]string{
		"example.com/absent":  `import "example.com/absent"`,
		"package C":           `import "C"`,
		"//go:embed":          "//go:embed x.txt\nvar text string",
		"generic type inside": "func f[T any]() { type G[U any] struct{ t T }; _ = G[int]{} }; f[int]()",
		"4 GiB":               "var huge [1 << 20][1 << 20]byte",
	} {
		n := newNotebook(t)
		output, err := n.eval(t.Context(), "fmt.Println(1)\n"+source)
		if err == nil || output != "" || len(n.Declarations()) > 0 {
			t.Errorf("%s: had an effect: %q, %v", source, output, err)
			continue
		}
		for _, words := range []string{construct, "not supported by the interpreter", "GoNB"} {
			if err.Kind != engine.Unsupported || err.Pos.Line != 2 || !strings.Contains(err.Message, words) {
				t.Errorf("%s: %v lacks %q on line 2", source, err, words)
			}
		}
	}
}

func TestPanicIsTracedThroughCells(t *testing.T) {
	n := newNotebook(t)
	n.run("type T struct{ next *T }\nfunc (t *T) last() *T {\n\tdefer func() {}()\n\treturn t.next.next\n}")
	_, err := n.eval(t.Context(), "x := 1\nslices.IndexFunc([]T{{}}, func(t T) bool {\n\treturn t.last() == nil\n})")
	if err == nil || err.Kind != engine.Panic || err.Status != 2 || !strings.Contains(err.Message, "nil pointer dereference") {
		t.Fatalf("got %v", err)
	}
	var got []string
	for _, f := range err.Stack {
		got = append(got, fmt.Sprintf("%s %s:%d", f.Func, f.Pos.Filename, f.Pos.Line))
	}
	if want := []string{"T.last cell1:4", " cell2:3", " cell2:2"}; !slices.Equal(got, want) {
		t.Errorf("stack %q, want %q", got, want)
	}
}

func TestPanicAtTheBottomOfDeepRecursion(t *testing.T) {
	n := newNotebook(t)
	n.run("func index(s []int, i int) int { return index(s, i+1+s[i]) }")
	n.run("type node struct{ next *node }\nfunc walk(n *node) int { return walk(n.next) + 1 }")
	n.run("var head *node\nfor range 30000 { head = &node{head} }")
	for source, want := range map[string]string{"index(make([]int, 30000), 0)": "[30000]", "walk(head)": "nil pointer"} {
		if _, err := n.eval(t.Context(), source); err == nil || !strings.Contains(err.Message, want) {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func TestEndlessRecursionKeepsTheState(t *testing.T) {
	if testing.Short() {
		t.Skip("it fills a stack of hundreds of megabytes")
	}
	n := newNotebook(t)
	n.run("kept := 5\nfunc deep(n int) int { return deep(n+1) + 1 }")
	if _, err := n.eval(t.Context(), "deep(0)"); err == nil || !strings.Contains(err.Message, "stack overflow") || err.Pos.Line != 2 {
		t.Errorf("got %v", err)
	}
	n.want("kept", "=> 5")
}

func TestInterruptKeepsTheState(t *testing.T) {
	for _, source := range []string{
		"for {}",
		"again: goto again",
		"for { func() { defer func() { recover() }(); for {} }() }",
		"func spin(n int) int { if n == 0 { return 0 }; return spin(n-1) + spin(n-1) }\nspin(60)",
		"time.Sleep(time.Hour)",
		"<-make(chan int)",
		"make(chan int) <- 1",
		"select {}",
		"for range func(yield func() bool) { for yield() {} } {}",
		"var wg sync.WaitGroup\nfor range 4 { wg.Go(func() { for {} }) }\nwg.Wait()",
		"var other sync.Mutex\nother.Lock()\nother.Lock()",
		"mu.Lock()\ndefer mu.Unlock()\nfor {}",
		"defer func() { for {} }()\nfor {}",
		"type T int\nfunc (T) String() string { for {} }\nfmt.Sprint(T(0))",
		"testing.Benchmark(func(*testing.B) { for {} })\nselect {}",
		"stats.Bench{Repeats: stats.MaxRepeats}.Measure(stats.Sample(`noise`, 1<<20), lzw.Config{})",
		"r, _ := io.Pipe()\nio.ReadAll(r)",
	} {
		n := newNotebook(t)
		n.run("seven := func() int { return 7 }\nvar mu sync.Mutex\nstarted := make(chan bool, 1)")
		ctx, cancel := context.WithCancel(t.Context())
		n.onShow = func(values []any) {
			go func() {
				<-values[0].(chan bool)
				time.AfterFunc(10*time.Millisecond, cancel)
			}()
		}
		n.run("started")
		n.onShow = nil
		output, err := n.eval(ctx, "started <- true\n"+source+"\nfmt.Println(`went on`)")
		if err == nil || err.Kind != engine.Interrupted || output != "" {
			t.Errorf("%s: got %q, %v", source, output, err)
		}
		n.want("mu.Lock()\nseven()", "=> 7")
	}
}

func TestDeadlockEndsTheCell(t *testing.T) {
	n := newNotebook(t)
	n.SetDeadlockAfter(20 * time.Millisecond)
	n.run("c := make(chan int)\nvar wg sync.WaitGroup")
	for _, source := range []string{"c <- 1", "wg.Go(func() { <-c })\nwg.Wait()"} {
		if _, err := n.eval(t.Context(), source); err == nil || !strings.Contains(err.Message, "deadlock") || err.Status != 2 {
			t.Errorf("%s: got %v", source, err)
		}
	}
	n.run("go func() { <-c; time.Sleep(100 * time.Millisecond); c <- 1 }()")
	n.want("c <- 0\n<-c", "=> 1")
	n.want("time.AfterFunc(100*time.Millisecond, func() { c <- 2 })\n<-c", "=> 2")
}

func TestFailureAfterItsCellGoesToTheBackground(t *testing.T) {
	n := newNotebook(t)
	n.run("gate := make(chan int)\ngo func() { panic(<-gate) }()")
	n.want("gate <- 7\n1", "=> 1")
	if err := <-n.background; err.Message != "7" || err.Pos.Filename != "cell1" || err.Pos.Line != 2 {
		t.Errorf("got %v", err)
	}
}

func TestCloseStopsGoroutines(t *testing.T) {
	n := newNotebook(t)
	n.run("ended := make(chan bool)\ngo func() { defer close(ended); ended <- true; for {} }()\n<-ended")
	var ended chan bool
	n.onShow = func(values []any) { ended = values[0].(chan bool) }
	n.run("ended")
	n.Close()
	if <-ended {
		t.Error("the goroutine's deferred call did not close the channel")
	}
}

func TestDeclarationsAreListedAndRemoved(t *testing.T) {
	n := newNotebook(t)
	n.run("import \"fmt\"\n// T is a type.\ntype T int\nfunc (T) String() string { return fmt.Sprint(c) }\nconst c = 1\nv := T(2)\nfunc f() T { return c }")
	list := func() (names []string) {
		for _, d := range n.Declarations() {
			names = append(names, strings.TrimSpace(d.Kind+" "+d.Name+" "+d.Doc))
		}
		return names
	}
	if want := []string{"type T T is a type.", "method T.String", "const c", "func f", "import fmt", "var v"}; !slices.Equal(list(), want) {
		t.Errorf("got %q, want %q", list(), want)
	}
	remove := func(name string) {
		if err := n.Remove(name); err != nil {
			t.Fatal(err)
		}
	}
	n.want("v", "=> 1")
	remove("T.String")
	n.want("v", "=> 2")
	remove("T")
	if _, err := n.eval(t.Context(), "f()"); err == nil || !strings.Contains(err.Message, "f no longer compiles") {
		t.Errorf("got %v", err)
	}
	n.want("type T float64\nf() / 2", "=> 0.5")
	if n.Remove("missing") == nil {
		t.Error("removed a name that is not declared")
	}
}

func TestAnalyzeUnfinishedCell(t *testing.T) {
	n := newNotebook(t)
	n.run("type T struct{ Field int }\nfunc f() T { return T{} }")
	const source = "func f() string { return 1 }\nlocal := T{}\nif true { strings.To; local. }"
	a := n.Analyze(engine.Cell{Source: source})
	for word, want := range map[string]string{"local.": "var local main.T", "strings": "package strings"} {
		file, pos := a.Pos(strings.Index(source, word))
		got := "nothing"
		ast.Inspect(file, func(node ast.Node) bool {
			if id, ok := node.(*ast.Ident); ok && id.Pos() == pos {
				got = fmt.Sprint(a.Info.Uses[id])
			}
			return true
		})
		if got != want {
			t.Errorf("%s is %s, want %s", word, got, want)
		}
	}
	n.want("f().Field", "=> 0")
}

// FuzzAnalyze holds that no text makes the splitter or the checker fail. It runs nothing.
func FuzzAnalyze(f *testing.F) {
	for _, seed := range []string{"", "func", "func (", "}", "x := 1\nvar y = x\nfunc (T) M() {}", "package p; import . \"fmt\"", "a: b := `\n", strings.Repeat("# $\n", 20)} {
		f.Add(seed, 0)
		f.Add(seed, 2)
	}
	in := engine.New(engine.Options{Library: library()})
	f.Fuzz(func(t *testing.T, source string, mainLine int) {
		if in.Analyze(engine.Cell{Source: source, MainLine: mainLine}) == nil {
			t.Errorf("learnt nothing of %q", source)
		}
	})
}

// BenchmarkSmallCell shows that a cell costs the same however many came before it.
func BenchmarkSmallCell(b *testing.B) {
	for _, before := range []int{1, 200, 2000} {
		b.Run(fmt.Sprint("after ", before), func(b *testing.B) {
			n := newNotebook(b)
			for i := range before {
				n.run(fmt.Sprintf("type T%d struct{ n int }\nfunc f%[1]d() T%[1]d { return T%[1]d{1} }\nv%[1]d := f%[1]d()", i))
			}
			for b.Loop() {
				if err := n.Eval(b.Context(), engine.Cell{Source: "x := v0.n + f0().n\nstrconv.Itoa(x)"}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestErrorsOfCellsAloneExplainThemselves(t *testing.T) {
	n := newNotebook(t)
	n.run("type S struct{ A int }\nlist, one := []S{{1}}, S{1}")
	n.run("type S struct{ A, B int }\nfunc f([]S) {}\nfunc g(S) {}")
	for source, ending := range map[string]string{
		"f(list)": "different definitions of it)",
		"g(one)":  "different definitions of it)",
		"g(list)": "in argument to g",
		"nil":     "use of untyped nil in the cell's result",
	} {
		if _, err := n.eval(t.Context(), source); err == nil || !strings.HasSuffix(err.Message, ending) {
			t.Errorf("%s gave %v, want the ending %q", source, err, ending)
		}
	}
}

func TestAnExitNamesItsLine(t *testing.T) {
	n := newNotebook(t)
	for source, line := range map[string]int{
		"x := 1\nif x == 0 { os.Exit(1) }\nos.Exit(2)":                   3,
		"func f() {\nlog.New(io.Discard, ``, 0).Fatalf(`%d`, 1)\n}\nf()": 2,
		"\ngo func() { os.Exit(1) }()\nselect {}":                        2,
	} {
		if _, err := n.eval(t.Context(), source); err == nil || err.Kind != engine.Exited || err.Pos.Line != line {
			t.Errorf("%s gave %v, want an exit at line %d", source, err, line)
		}
	}
}

func TestValuesInInterfacesStayEqualWhenTheirTypeGainsAMethod(t *testing.T) {
	n := newNotebook(t)
	n.run("type Color int\nconst Green Color = 1\np := new(Color)\nheld := []any{Green, p, nil, 1}")
	n.run("func (Color) String() string { return `green` }")
	n.want("fmt.Println(held[0] == Green, held[0] != Green, held[1] == p, held[2] == Green, held[3] == Green, held[2] == held[2])",
		"true false true false false true")
	n.want("switch held[0] { case Green: fmt.Println(`green`) }", "green")
}
