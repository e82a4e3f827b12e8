package child

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/lzwlab/lzwlab/internal/base/textfile"
	"github.com/lzwlab/lzwlab/internal/engine"
	"github.com/lzwlab/lzwlab/internal/session/magic"
	"github.com/lzwlab/lzwlab/internal/session/wire"
)

// A run is the child's side of a running cell.
type run struct {
	*child
	ctx  context.Context
	args []string // os.Args
}

// execute runs a cell that the parent has sent.
func (c *child) execute(ctx context.Context, cell wire.Cell, hasInput bool) *wire.Error {
	c.out.restore()
	c.out.last.Store(nil)
	if c.stdin != nil {
		defer c.stdin.serve(hasInput)()
	}
	return c.runCell(ctx, cell, c.Args)
}

// runCell runs a cell's commands and then its code, with args as os.Args.
// A command may call it too, to run the text of a file.
func (c *child) runCell(ctx context.Context, cell wire.Cell, args []string) *wire.Error {
	source := textfile.Clean(cell.Code)
	c.sources.add(cell.Name, source)
	parts, err := magic.Split(source)
	if misplaced, ok := errors.AsType[*magic.Error](err); ok {
		return c.sources.commandError(cell.Name, misplaced.Line, misplaced.Message)
	}
	for _, command := range parts.Commands {
		if err := checkCommand(command); err != nil { // before anything has had an effect
			return c.sources.commandError(cell.Name, command.Line, err.Error())
		}
	}
	r := &run{child: c, ctx: ctx, args: slices.Clone(args)}
	for _, command := range parts.Commands {
		err := r.command(command)
		if ctx.Err() != nil {
			return wire.Interruption()
		}
		if failure, ok := errors.AsType[*wire.Error](err); ok {
			return failure // of Go code that the command ran
		}
		if err != nil {
			return c.sources.commandError(cell.Name, command.Line, err.Error())
		}
	}
	if strings.TrimSpace(parts.Code) == "" {
		return nil
	}
	return r.evaluate(cell.Name, parts)
}

func (r *run) evaluate(name string, parts magic.Cell) *wire.Error {
	return r.eval(engine.Cell{Name: name, Source: parts.Code, MainLine: parts.MainLine})
}

// eval gives Go code to the interpreter, with the cell's arguments and output.
func (r *run) eval(cell engine.Cell) *wire.Error {
	r.flags.begin(r.args)
	cell.BeforeMain = r.flags.beforeMain
	cell.Show = func(values []any) { r.out.show(wire.Output{Kind: wire.Result, Data: resultData(values)}) }
	cell.Note = r.out.note
	r.configureCell(&cell)
	err := r.interp.Eval(r.ctx, cell)
	if cell.MainLine == 0 {
		r.flags.keep()
	}
	if err == nil {
		return nil
	}
	failure, ok := errors.AsType[*engine.Error](err)
	if !ok {
		return wire.NewError(wire.Panic, "%v", err)
	}
	if failure.Kind == engine.Exited && failure.Status == 0 {
		return nil
	}
	return r.sources.explain(failure)
}
