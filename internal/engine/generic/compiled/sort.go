package compiled

import (
	"cmp"
	"reflect"
	"slices"
	"sort"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/machine"
)

// Sort is [slices.Sort].
func Sort(slice any) {
	v := reflect.ValueOf(slice)
	sorters[v.Type().Elem().Kind()](v)
}

var sorters = [...]func(reflect.Value){
	reflect.Int: sortAs[int], reflect.Int8: sortAs[int8], reflect.Int16: sortAs[int16], reflect.Int32: sortAs[int32], reflect.Int64: sortAs[int64],
	reflect.Uint: sortAs[uint], reflect.Uint8: sortAs[uint8], reflect.Uint16: sortAs[uint16], reflect.Uint32: sortAs[uint32], reflect.Uint64: sortAs[uint64],
	reflect.Uintptr: sortAs[uintptr], reflect.Float32: sortAs[float32], reflect.Float64: sortAs[float64], reflect.String: sortAs[string],
}

func sortAs[E cmp.Ordered](slice reflect.Value) {
	slices.Sort(unsafe.Slice((*E)(slice.UnsafePointer()), slice.Len()))
}

// SortFunc is [machine.SortFunc].
func SortFunc(slice, compare any, stable bool) bool { return machine.SortFunc(slice, compare, stable) }

// SiftDown is [machine.SiftDown].
func SiftDown(h sort.Interface, at, size int) int { return machine.SiftDown(h, at, size) }
