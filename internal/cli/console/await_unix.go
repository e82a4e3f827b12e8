//go:build unix

package console

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sys/unix"
)

// awaitLine returns when a line has been typed, so that no read is left behind
// by an interrupted cell to take the next line from the editor.
func awaitLine(ctx context.Context) error {
	for ctx.Err() == nil {
		var stdin unix.FdSet
		stdin.Set(0)
		tick := unix.NsecToTimeval(int64(50 * time.Millisecond))
		n, err := unix.Select(1, &stdin, nil, nil, &tick) // poll does not work on the terminals of macOS
		if n > 0 || err != nil && !errors.Is(err, unix.EINTR) {
			return err
		}
	}
	return ctx.Err()
}
