// Package interp runs cells of Go on yaegi, with the results of compiled Go.
package interp

import (
	"context"
	"errors"
	"go/ast"
	"go/token"
)

// An Interpreter holds the declarations and values of a series of cells.
type Interpreter struct{}

type source struct{}

func (*source) locate(int) (*ast.File, token.Pos) { return nil, 0 }

// New returns an interpreter with nothing declared.
func New(Options) *Interpreter { return &Interpreter{} }

// Eval runs a cell. Its error is an [*Error].
func (in *Interpreter) Eval(context.Context, Cell) error {
	return &Error{Kind: Unsupported, Message: "cells do not run yet", Status: 1}
}

// Analyze type-checks a cell as far as it can, and changes nothing.
func (in *Interpreter) Analyze(Cell) *Analysis { return nil }

// Declarations lists what is declared, by name.
func (in *Interpreter) Declarations() []Declaration { return nil }

// Remove forgets a declaration.
func (in *Interpreter) Remove(name string) error { return errors.New(name + " is not declared") }

// Exit ends the cell that called it, as os.Exit does in a cell.
func Exit(int) {}
