//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// copyOwner gives f the owner and the group of like, as far as the system allows.
// It returns permissions for f that let nobody read it who cannot read like.
func copyOwner(f *os.File, like fs.FileInfo) fs.FileMode {
	perm := like.Mode().Perm()
	if stat, ok := like.Sys().(*syscall.Stat_t); ok {
		if f.Chown(int(stat.Uid), int(stat.Gid)) != nil && f.Chown(-1, int(stat.Gid)) != nil {
			// The file has a different group, which gets no more rights than other users have.
			perm &= 0o707 | perm<<3
		}
	}
	return perm
}
