package host

import (
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// awaitDrained returns when the pipe's reader has taken everything out of it.
func awaitDrained(pipe *os.File, deadline time.Time) {
	for time.Now().Before(deadline) {
		unread, err := unix.IoctlGetUint32(int(pipe.Fd()), unix.TIOCINQ)
		if err != nil || unread == 0 {
			return
		}
		time.Sleep(time.Millisecond)
	}
}
