//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// copyOwner returns the permissions of like. Owners are left to the system.
func copyOwner(_ *os.File, like fs.FileInfo) fs.FileMode { return like.Mode().Perm() }
