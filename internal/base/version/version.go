// Package version says which release of lzwlab this is.
package version

import (
	"cmp"
	"runtime/debug"
)

// release is set by a release build, with
// -ldflags "-X github.com/lzwlab/lzwlab/internal/base/version.release=v1.2.3".
var release string

// String returns the release's version or, without one, the module's, which
// the go command derives from the tag or the commit.
func String() string {
	var built string
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "(devel)" {
		built = info.Main.Version
	}
	return cmp.Or(release, built, "devel")
}
