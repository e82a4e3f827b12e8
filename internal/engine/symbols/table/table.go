// Package table is the form that generated symbol tables take.
package table

// A Package is a compiled package that cells can import.
type Package struct {
	Path, Name string
	// Symbols makes the table. A function stands as itself, a variable as its
	// address, and a type as a nil pointer to it. Of the constants it has only
	// those that differ between systems; the declarations have the others.
	Symbols func() map[string]any
}
