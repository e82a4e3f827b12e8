package rtype

import (
	"bytes"
	"runtime"
	"strconv"
	"unsafe"
)

// Goroutine returns a number, not 0, that no other live goroutine has.
func Goroutine() uintptr {
	if hasStubs {
		return uintptr(goroutine())
	}
	var text [64]byte // "goroutine 12 [running]:"
	n, _ := strconv.Atoi(string(bytes.Fields(text[:runtime.Stack(text[:], false)])[1]))
	return uintptr(n)
}

// StackUsed returns how many bytes of its stack the calling goroutine uses.
func StackUsed() uintptr {
	_, here, high := stackBounds()
	return high - here
}

//go:nocheckptr
func stackBounds() (low, here, high uintptr) {
	var local byte
	bounds := (*struct{ low, high uintptr })(goroutine())
	return bounds.low, uintptr(unsafe.Pointer(&local)), bounds.high
}
