package runner

import (
	"encoding/json"
	"io"
	"maps"

	"github.com/lzwlab/lzwlab/internal/echarts"
	"github.com/lzwlab/lzwlab/internal/ipynb"
)

// WriteNotebook writes an executed notebook as .ipynb. The first chart brings
// ECharts for all of them; library returns the HTML that supplies it.
func WriteNotebook(w io.Writer, nb *ipynb.Notebook, library func() string) error {
	supplyLibrary(nb, library)
	// Jupyter wants these to choose a kernel and to highlight the code.
	for key, value := range map[string]string{
		"kernelspec":    `{"display_name": "Go (lzwlab)", "language": "go", "name": "lzwlab"}`,
		"language_info": `{"file_extension": ".go", "mimetype": "text/x-go", "name": "go"}`,
	} {
		if nb.Metadata[key] == nil {
			nb.Metadata[key] = json.RawMessage(value)
		}
	}
	data, err := nb.Marshal()
	if err != nil {
		return err
	}
	_, err = w.Write(data)
	return err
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
