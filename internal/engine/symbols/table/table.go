// Package table defines the entries of the generated symbol tables.
package table

// A Package is a package that is compiled into the program.
type Package struct {
	Path, Name string
	// Declarations is the package's API, as Go source without function bodies.
	Declarations string
	// Rest, if not empty, is the part of the API that no other package refers
	// to. It is loaded only for a direct import, which keeps importing os quick.
	Rest string
	// Symbols returns the compiled symbols by name. A function is stored as
	// itself, a variable as its address, and a type as a nil pointer to it. The
	// only constants are those that differ between systems; Declarations has
	// the others.
	//
	// Symbols is nil for an internal package, which is listed only because its
	// types appear in the API of another package.
	Symbols func() map[string]any
}

// A Release lists what a release of Go added to the standard library.
type Release struct {
	Version string // such as "go1.27"
	// Added holds the import paths of new packages, and the new names of older
	// packages in the forms "strings.CutLast" and "url.URL.Clone".
	Added []string
}
