package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is set by a release build, with
// -ldflags "-X github.com/lzwlab/lzwlab/internal/cli.version=v1.2.3".
var version string

// versionLine says what this binary is. Without a release's version it gives
// the module's, which the go command derives from the tag or the commit.
func versionLine() string {
	var built string
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "(devel)" {
		built = info.Main.Version
	}
	return fmt.Sprintf("%s (%s, %s/%s)", cmp.Or(version, built, "devel"), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
