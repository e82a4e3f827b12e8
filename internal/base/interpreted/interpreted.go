// Package interpreted tells the functions of a cell from compiled ones.
//
// It lets a library mark a time as that of interpreted code without importing
// the interpreter.
package interpreted

// Detect reports whether the interpreter runs the function fn. The engine sets
// it once, before any cell runs. It is nil in a compiled program.
var Detect func(fn any) bool

// Func reports whether fn is a function that the interpreter runs.
func Func(fn any) bool { return Detect != nil && Detect(fn) }
