// Package table is the form that generated symbol tables take.
package table

// A Package is a compiled package that cells can import.
type Package struct {
	Path, Name string
	// Symbols makes the table. A function or a typed constant stands as itself,
	// a variable as its address, a type as a nil pointer to it, and an untyped
	// constant as a [Number] or a go/constant value. An interface I also has a
	// type _I, by which the interpreter's own types implement it.
	Symbols func() map[string]any
}

// A Number is an untyped numeric constant: a Go literal, or a quotient of two.
type Number string
