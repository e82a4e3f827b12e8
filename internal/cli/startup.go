package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// delayFirstCollection lets the heap reach 8 MB, not 4, before the garbage
// collector first runs. A small file is then done without a collection, which
// would take a tenth of the command's time. Later collections come as usual.
func delayFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	debug.SetGCPercent(200)
	runtime.AddCleanup(new([32]byte), func(usual int) { debug.SetGCPercent(usual) }, 100)
}
