//go:build unix

package stats

import (
	"syscall"
	"time"
)

// processTime returns a function that reads the processor time of this process.
func processTime() func() time.Duration {
	return func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for bad arguments
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
}
