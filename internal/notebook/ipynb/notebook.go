// Package ipynb reads and writes Jupyter notebooks.
//
// It reads nbformat 4 in any Unicode encoding and with any line ends, and writes valid nbformat 4.5
// with all the metadata and attachments that it read.
package ipynb

import (
	"encoding/json"
	"fmt"
)

// The limits of what is read.
const (
	MaxSize    = 64 << 20 // bytes in the file
	MaxNesting = 200      // levels of JSON arrays and objects
	MaxCells   = 50_000
)

// ErrTooManyCells is the error for a notebook of more than MaxCells cells.
var ErrTooManyCells = fmt.Errorf("the notebook has more cells than the limit of %d", MaxCells)

// The types of cell.
const (
	Code     = "code"
	Markdown = "markdown"
	Raw      = "raw"
)

// The types of output.
const (
	Stream  = "stream"
	Display = "display_data"
	Result  = "execute_result"
	Failure = "error"
)

// An Object is a JSON object whose values are kept as they were written.
type Object map[string]json.RawMessage

// Get decodes the value at a path of keys into v, and reports whether it could.
func (o Object) Get(v any, path ...string) bool {
	for _, key := range path[:len(path)-1] {
		var inner Object
		if json.Unmarshal(o[key], &inner) != nil {
			return false
		}
		o = inner
	}
	return json.Unmarshal(o[path[len(path)-1]], v) == nil
}

// Text returns the string at a path of keys, or "".
func (o Object) Text(path ...string) string {
	var s string
	o.Get(&s, path...)
	return s
}

// SetText sets the value of a key to a string.
func (o Object) SetText(key, value string) {
	o[key], _ = json.Marshal(value) // a string always has a JSON form
}

// A Notebook is a list of cells.
type Notebook struct {
	Cells    []*Cell
	Metadata Object
}

// A Cell is code, Markdown or raw text.
type Cell struct {
	Type        string
	ID          string // Marshal supplies one that is missing, invalid or repeated
	Source      string
	Metadata    Object
	Attachments map[string]Bundle // by name; Markdown and raw cells only
	Count       int               // the execution count; 0 if the cell has not run
	Outputs     []Output
	Line        int // where Source starts, counted from 1, in a notebook that is stored as text; otherwise 0
}

// An Output is one thing that a code cell showed. Its type says which fields are used.
type Output struct {
	Type      string
	Name      string   // Stream: stdout or stderr. Failure: the kind of error
	Text      string   // Stream: what was written. Failure: the message
	Traceback []string // Failure
	Data      Bundle   // Display, Result
	Metadata  Object   // Display, Result
}

// A Bundle is one output in several MIME types. Binary types are base64 text, or []byte before writing.
type Bundle map[string]any

// Text returns the content of a type that is held as text, whole or in lines.
func (b Bundle) Text(mime string) (string, bool) {
	return joinLines(b[mime])
}
