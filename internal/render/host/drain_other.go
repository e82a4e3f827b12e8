//go:build !linux

package host

import (
	"os"
	"time"
)

// awaitDrained gives the pipe's reader time to empty it: only Linux tells a writer how much is left.
func awaitDrained(*os.File, time.Time) { time.Sleep(50 * time.Millisecond) }
