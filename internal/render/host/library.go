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

// libraryScript looks for ECharts once in a process, and says on standard error
// if that takes a download or fails. A search that ctx cut short does not count.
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

// Nothing returns an output with which to empty another, since none can be removed.
func Nothing() map[string]any { return map[string]any{HTML: "", Plain: ""} }
