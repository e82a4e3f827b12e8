package host

import (
	"context"
	"os"
	"sync"

	"github.com/lzwlab/lzwlab/internal/echarts"
)

// NeedsLibrary reports whether data holds a chart that draws with ECharts.
func NeedsLibrary(data map[string]any) bool {
	page, _ := data[HTML].(string)
	return echarts.Needed(page)
}

// libraryScript looks for ECharts once in a process, and says on standard error if that takes a download or fails.
var libraryScript = sync.OnceValue(func() string { return echarts.Script(context.Background(), os.Stderr) })

// Library returns an invisible output that supplies ECharts to the page.
func Library() map[string]any { return map[string]any{HTML: libraryScript(), Plain: ""} }

// Nothing returns an output with which to empty another, since none can be removed.
func Nothing() map[string]any { return map[string]any{HTML: "", Plain: ""} }
