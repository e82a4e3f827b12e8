//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// adoptOwner returns the permissions of like. Owners are left to the system.
func adoptOwner(_ *os.File, like fs.FileInfo) fs.FileMode { return like.Mode().Perm() }
