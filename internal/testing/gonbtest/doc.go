// Package gonbtest imitates GoNB in tests: it composes a notebook's cells
// into programs, and runs a program at the other end of GoNB's pipes.
package gonbtest
