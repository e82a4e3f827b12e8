// Package system holds the parts of a session that differ between Unix and
// Windows: inherited files, process groups and the shell.
package system
