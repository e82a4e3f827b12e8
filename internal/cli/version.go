package cli

import (
	"fmt"
	"runtime"

	"github.com/lzwlab/lzwlab/internal/base/version"
)

// versionLine says what this binary is.
func versionLine() string {
	return fmt.Sprintf("%s (%s, %s/%s)", version.String(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
