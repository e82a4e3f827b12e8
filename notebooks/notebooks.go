// Package notebooks holds the lab's course: Jupyter notebooks, with their outputs cleared.
//
// They run unchanged on the lzwlab kernel and on GoNB, and with no Jupyter under `lzwlab run`.
package notebooks

import (
	"embed"
	"strings"
)

//go:embed *.ipynb
var files embed.FS

// A Notebook is one lesson of the course.
type Notebook struct {
	Name  string // as `lzwlab run` takes it; the file is Name + ".ipynb"
	Title string // the notebook's first heading
}

// List returns the notebooks in the order of the course. The first is the page of
// contents, so the index of each lesson is its number. The last is the report.
func List() []Notebook {
	return []Notebook{
		{"00-start-here", "Start here"},
		{"tour", "LZW in five minutes"},
		{"step-by-step", "LZW step by step"},
		{"build-lzw", "Build your own LZW"},
		{"tries", "Tries, plain and compact"},
		{"build-a-trie", "Build your own trie"},
		{"code-width", "How wide should a code be?"},
		{"timeline", "A compression from start to end"},
		{"data-kinds", "Which data compresses?"},
		{"scaling", "From a kilobyte to forty megabytes"},
		{"profiling", "Where time and memory go"},
		{"lz78", "LZ78, the parent of LZW"},
		{"formats", "One algorithm, four formats"},
		{"beyond-lzw", "Beyond LZW"},
		{"report", "Compression report"},
	}
}

// Lookup finds a notebook by its name, in either letter case.
func Lookup(name string) (Notebook, bool) {
	for _, n := range List() {
		if strings.EqualFold(n.Name, name) {
			return n, true
		}
	}
	return Notebook{}, false
}

// Content returns the notebook's .ipynb file, or nil if the course has none of that name.
func (n Notebook) Content() []byte {
	data, _ := files.ReadFile(n.Name + ".ipynb")
	return data
}
