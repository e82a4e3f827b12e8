package runner

import (
	"cmp"
	"encoding/json"
	"io"
	"maps"

	"github.com/lzwlab/lzwlab/internal/notebook/ipynb"
	"github.com/lzwlab/lzwlab/internal/notebook/page"
	"github.com/lzwlab/lzwlab/internal/render/echarts"
)

// WritePage writes the executed notebook as HTML, with the failure of its run if it had one.
// library returns the HTML that supplies ECharts.
func (s *Source) WritePage(w io.Writer, failure *CellError, library func() string) error {
	opts := page.Options{Title: s.Name, Dir: s.Dir(), Library: library}
	if failure != nil {
		opts.Failure = page.Failure{Cell: failure.Cell, Line: failure.Line(), Message: failure.Cause()}
	}
	return page.Write(w, s.Notebook, opts)
}

// WriteNotebook writes the executed notebook as .ipynb. The first chart brings
// ECharts for all of them; library returns the HTML that supplies it.
func (s *Source) WriteNotebook(w io.Writer, library func() string) error {
	nb := s.Notebook
	supplyLibrary(nb, library)
	// Jupyter wants these to choose a kernel and to highlight the code.
	kernel := cmp.Or(nb.Metadata.Text("kernelspec", "name"), "lzwlab")
	supply(nb.Metadata, "kernelspec", map[string]string{"display_name": "Go (" + kernel + ")", "language": "go", "name": kernel})
	supply(nb.Metadata, "language_info", map[string]string{"file_extension": ".go", "mimetype": "text/x-go", "name": "go"})
	data, err := nb.Marshal()
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
}

// supply gives the object under key those of the fields that it lacks.
func supply(metadata ipynb.Object, key string, fields map[string]string) {
	var object ipynb.Object
	if json.Unmarshal(metadata[key], &object) != nil || object == nil {
		object = ipynb.Object{}
	}
	for name, value := range fields {
		if object.Text(name) == "" {
			object[name], _ = json.Marshal(value) // a string always has a JSON form
		}
	}
	metadata[key], _ = json.Marshal(object) // and so has what was read as JSON
}

func supplyLibrary(nb *ipynb.Notebook, library func() string) {
	for _, cell := range nb.Cells {
		for i, out := range cell.Outputs {
			if markup, _ := out.Data.Text("text/html"); echarts.Needed(markup) {
				cell.Outputs[i].Data = maps.Clone(out.Data) // other outputs may share it
				cell.Outputs[i].Data["text/html"] = library() + markup
				return
			}
		}
	}
}
