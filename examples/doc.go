// Package examples holds scripts for "lzwlab script". The .go files are whole
// programs, which "go run" takes too; the .gos files are bare statements.
package examples
