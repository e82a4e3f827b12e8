// Package std holds the generated tables of the standard library. They are
// apart from the lab's so that a change to those does not recompile these.
package std

//go:generate go run ../gen std

import "embed"

// API holds each package's declarations, as api/PATH.txt with hyphens for slashes.
//
//go:embed api
var API embed.FS
