// Compare measures lzwlab beside its peers, in one run, and prints the table of
// docs/speed.md. Run it from the repository's root, on an idle machine:
//
//	go run ./scripts/compare [-only GROUPS] CORPUS
//
// CORPUS is a folder with casmurro.txt and the Canterbury corpus in canterbury/.
// The rows on the command need ncompress on PATH.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// A row is one comparison. Its lead is how many times better we did than the peer.
type row struct {
	work, peer   string
	ours, theirs string
	lead         float64
}

// A lab holds the inputs of the comparisons.
type lab struct {
	corpus string
	files  [][]byte // those over 100 KB, casmurro.txt first
	dir    string   // for scratch files
	binary string   // the command, once it is built
	mixed  string   // the large input, once it is written
}

var groups = []struct {
	name string
	run  func(*lab) []row
}{
	{"images", (*lab).images},
	{"small", (*lab).smallStreams},
	{"dictionaries", (*lab).dictionaries},
	{"tries", (*lab).tries},
	{"z", (*lab).unixCompress},
	{"cores", (*lab).cores},
	{"sweep", (*lab).sweep},
	{"start", (*lab).startUp},
}

func main() {
	only := flag.String("only", "", "run only the groups whose names this `list` holds")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: go run ./scripts/compare [-only GROUPS] CORPUS")
		os.Exit(2)
	}
	l := &lab{corpus: flag.Arg(0), dir: must(os.MkdirTemp("", "lzwlab-compare"))}
	scratch = l.dir
	defer os.RemoveAll(l.dir)
	l.load()
	fmt.Printf("%s, %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	fmt.Print("| Work | Peer | lzwlab | Peer's figure | Times as good |\n|---|---|--:|--:|--:|\n")
	for _, group := range groups {
		if *only != "" && !strings.Contains(*only, group.name) {
			continue
		}
		for _, r := range group.run(l) {
			fmt.Printf("| %s | %s | %s | %s | %.2f |\n", r.work, r.peer, r.ours, r.theirs, r.lead)
		}
	}
}

func (l *lab) load() {
	names := must(filepath.Glob(filepath.Join(l.corpus, "canterbury", "*")))
	for _, name := range append([]string{l.novel()}, names...) {
		if data := must(os.ReadFile(name)); len(data) > 100_000 {
			l.files = append(l.files, data)
		}
	}
	if len(l.files) < 2 {
		check(errors.New("no Canterbury corpus in " + l.corpus))
	}
}

func (l *lab) novel() string { return filepath.Join(l.corpus, "casmurro.txt") }

// scratch is the folder to remove if a comparison fails.
var scratch string

// check ends the program on an error: a comparison with a failed part means nothing.
func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "compare:", err)
		os.RemoveAll(scratch)
		os.Exit(1)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}
