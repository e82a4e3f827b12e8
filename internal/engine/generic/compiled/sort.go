package compiled

import (
	"sort"

	"github.com/lzwlab/lzwlab/internal/engine/machine"
)

// SortFunc is [machine.SortFunc].
func SortFunc(slice, compare any, stable bool) bool { return machine.SortFunc(slice, compare, stable) }

// SiftDown is [machine.SiftDown].
func SiftDown(h sort.Interface, at, size int) int { return machine.SiftDown(h, at, size) }
