package session

import (
	"regexp"
	"strings"
	"testing"
)

var (
	timeReport   = regexp.MustCompile(`CPU times: user \S+ \S+, sys: \S+ \S+, total: \S+ \S+\nWall time: \S+ \S+\nAllocated: \S+ \S+ in \S+ allocations?\n`)
	timeitReport = regexp.MustCompile(`\S+ \S+ ± \S+ \S+ per loop \(median ± median deviation of (.*) each\)\nRange: .*\nAllocated: .* per loop\n`)
)

// wantTimed is like want, with <time> for the report of %time, and the numbers of runs and loops for that of %timeit.
func (s tester) wantTimed(code, want string) {
	s.t.Helper()
	out, failure := s.run(s.t.Context(), code)
	if got := timeitReport.ReplaceAllString(timeReport.ReplaceAllString(out, "<time>"), "<$1>"); got != want || failure != nil {
		s.t.Errorf("%s\ngave %q, %v\nwant %q", code, got, failure, want)
	}
}

func TestTime(t *testing.T) {
	s := start(t, Options{})
	for _, test := range [][2]string{
		{"%time 6 * 7 // the answer", "<time><= 42>"},
		{"fmt.Print(1)\n%time x := 2; fmt.Print(x)\nfmt.Print(3)", "12<time>3"},
		{"%time var y = x + 1\ny", "<time><= 3>"},
		{"%time len(\"abc\")\n%time fmt.Print(y)", "<time>3<time>"},
		{"%time for i := 0; i < 2; i++ {\n\tfmt.Print(i)\n}\nx", "01<time><= 2>"},
		{"%%\nfor i := range 2 {\n\t%time z := i\n\tfmt.Print(z)\n}", "<time>0<time>1"},
		{"%%time\nw := 5\nw * 2", "<time><= 10>"},
		{"%%time\nimport \"fmt\"\nvar v, _ = fmt.Print(w)\n%%\nfmt.Print(v)", "51<time>"},
		{"%%time\npackage main // a program\nfunc main() { fmt.Print(w) }", "5<time>"},
		{"%%time w++\n%%\nfmt.Print(w)", "6<time>"},
	} {
		s.wantTimed(test[0], test[1])
	}
}

func TestTimersCountWhatTheCodeAllocates(t *testing.T) {
	s := start(t, Options{})
	s.want("var kept []byte", "")
	for _, code := range []string{
		"%time kept = make([]byte, 50e6)",
		"%%time\nvar made = make([]byte, 50e6)\nfmt.Print()",
		"%timeit -n 2 -r 2 kept = make([]byte, 50e6)",
	} {
		if out, failure := s.run(t.Context(), code); !regexp.MustCompile(`Allocated: 5[01](\.\d)? MB`).MatchString(out) {
			t.Errorf("%s\ngave %q, %v", code, out, failure)
		}
	}
}

func TestTimeit(t *testing.T) {
	s := start(t, Options{})
	s.want("n := 0\nvar mu sync.Mutex", "")
	for _, test := range [][2]string{
		{"n = 100\n%timeit -n 4 -r 3 n++\nn", "<3 runs, 4 loops><= 112>"},
		{"%timeit -n1000 len(\"abc\") + n", "<7 runs, 1,000 loops>"},
		{"%timeit -n=1 -r=1 a, b := strconv.Atoi(\"1\")", "<1 run, 1 loop>"},
		{"%timeit -n 1 -r 1 strconv.Atoi(\"1\")", "<1 run, 1 loop>"},
		{"%%timeit -n 2 -r 1 n = 0\nfunc one() int { return 1 }\nvar step int\nstep += one()\nn += step", "<1 run, 2 loops>"},
		{"%%timeit -n 3 -r 1\nmu.Lock()\ndefer mu.Unlock()\nif n++; n > 0 {\n\treturn\n}", "<1 run, 3 loops>"},
		{"%%timeit -n 2 -r 2\nfmt.Println(n)\n%%\nn++", "5\n<2 runs, 2 loops>"},
		{"%timeit -r 1 time.Sleep(200 * time.Millisecond)\nn", "<1 run, 1 loop><= 9>"},
	} {
		s.wantTimed(test[0], test[1])
	}
	s.fails("step", CompileError, "undefined: step")
	s.interrupt("fmt.Println()\n%timeit -n 1000000000 -r 1000 n++")
}

func TestTimerErrors(t *testing.T) {
	s := start(t, Options{})
	s.fails("%timeit -n 2 1 + absent", CompileError, "cell 1:1:18: undefined: absent\n    1 | %timeit -n 2 1 + absent\n      |                  ^")
	s.fails("\n%time panic(1)", Panic, "at cell 2:2")
	s.fails("%time\nx := 1", CommandError, "needs a Go statement")
	s.fails("%time x := ", CompileError, "syntax error")
	s.fails("%%timeit\n", CommandError, "needs a Go statement")
	s.fails("%timeit -n many 1", CommandError, "usage: %timeit [-n LOOPS]")
	s.fails("%timeit -r 0 1", CommandError, "usage")
	s.fails("x := 1\n%%time", CommandError, "first line")
	s.fails("%%timeit\nf()\nfunc f() {}\nf()", CommandError, "before the statements")
}

func TestTimedCodeIsCompleted(t *testing.T) {
	const code = "%timeit -n 5 strconv.Ito"
	found, err := start(t, Options{}).Complete(t.Context(), code, len(code))
	if err != nil || len(found.Matches) != 1 || found.Matches[0].Text != "Itoa" || found.Start != strings.Index(code, "Ito") {
		t.Errorf("%+v, %v", found, err)
	}
}
