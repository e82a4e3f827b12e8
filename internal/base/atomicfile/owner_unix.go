//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// adoptOwner gives f the owner and the group of like as far as it may, and
// returns the permissions that f can then have without showing more than like does.
func adoptOwner(f *os.File, like fs.FileInfo) fs.FileMode {
	perm := like.Mode().Perm()
	if stat, ok := like.Sys().(*syscall.Stat_t); ok {
		if f.Chown(int(stat.Uid), int(stat.Gid)) != nil && f.Chown(-1, int(stat.Gid)) != nil {
			// The group is another one, and gets no more than everybody does.
			perm &= 0o707 | perm<<3
		}
	}
	return perm
}
