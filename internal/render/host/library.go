package host

import (
	"context"
	"os"
	"sync"

	"github.com/lzwlab/lzwlab/internal/render/echarts"
)

// NeedsLibrary reports whether data holds a chart that draws with ECharts.
func NeedsLibrary(data map[string]any) bool {
	page, _ := data[HTML].(string)
	return echarts.Needed(page)
}

var library struct {
	sync.Mutex
	script string
}

// libraryScript returns the HTML that supplies ECharts. It looks for a copy once in a process, and
// reports a download or a failure on standard error. If ctx cancels the search, the next call tries again.
func libraryScript(ctx context.Context) string {
	library.Lock()
	defer library.Unlock()
	if library.script != "" {
		return library.script
	}
	script := echarts.Script(ctx, os.Stderr)
	if ctx.Err() == nil {
		library.script = script
	}
	return script
}

// Library returns an invisible output that supplies ECharts to the page.
func Library(ctx context.Context) map[string]any {
	return map[string]any{HTML: libraryScript(ctx), Plain: ""}
}

// Nothing returns an empty output. Jupyter cannot remove an output, so one is replaced with this instead.
func Nothing() map[string]any { return map[string]any{HTML: "", Plain: ""} }
