package machine

import (
	"reflect"
	"slices"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/ir"
	"github.com/lzwlab/lzwlab/internal/engine/rtype"
	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// A call instruction copies a word at a time, which is too slow for a large
// array. So a function with a large parameter or result is always called as
// compiled code would call it, by runFrame, and each value is copied whole.

// hasLargeValues reports whether the functions of a signature are called in that way.
func (s *signature) hasLargeValues() bool {
	isLarge := func(t reflect.Type) bool { return t.Size() > 2*maxWordwise }
	return slices.ContainsFunc(s.params.types, isLarge) || slices.ContainsFunc(s.results.types, isLarge)
}

// largeCall compiles a Call or a CallMethod of such a function.
func (c *compiler) largeCall(in *ir.Instr, s *signature) {
	target := c.read(in.Args[0])
	var args []address
	if in.Op == ir.CallMethod {
		args = append(args, inFrame(target+wordSize))
	}
	for _, arg := range in.Args[1:] {
		if isScalar(arg.Type) {
			args = append(args, inFrame(c.read(arg)))
		} else {
			args = append(args, c.address(arg))
		}
	}
	params, results := describeVariables(s.params.types), describeVariables(s.results.types)
	out := c.scratchTuple(s.results.types)
	c.run(func(f *frame) {
		t, fn := run.Current(), *f.pointer(target)
		for _, arg := range args {
			arg.of(f) // so that a nil pointer panics in the caller
		}
		if in.Op == ir.CallMethod {
			fn = rtype.MethodFunc(memory(fn, 0), in.Method)
		}
		callee := s.closureOf(fn)
		if callee == nil {
			values := make([]reflect.Value, len(args))
			for i, arg := range args {
				values[i] = s.params.viewers[i].At(arg.of(f))
			}
			s.results.setValues(f.at(out), rtype.Func(s.typ, fn).Call(values))
			t.PollAfterCall()
			return
		}
		t.Poll()
		called := push(t, callee)
		for i, d := range params {
			d.Copy(called.at(paramsOffset+s.params.offsets[i]), args[i].of(f))
		}
		runFrame(t, called)
		for i, d := range results {
			d.Copy(f.at(out+s.results.offsets[i]), called.at(called.function().results+s.results.offsets[i]))
		}
		pop(t, called)
	})
	for i, d := range in.Dst {
		c.store(d, out+s.results.offsets[i])
	}
}

// describeVariables returns how to copy variables of the types. A register is copied whole.
func describeVariables(types []reflect.Type) (all []*rtype.Descriptor) {
	for _, t := range types {
		if isScalar(t) {
			t = intType
		}
		all = append(all, rtype.Describe(t))
	}
	return all
}

// largeReturn compiles the Return of such a function.
func (c *compiler) largeReturn(in *ir.Instr) {
	for i, arg := range in.Args {
		c.readInto(c.fn.results+c.fn.signature.results.offsets[i], arg)
	}
	c.emit(instr{op: opReturn, x: unsafe.Pointer(new(moves))})
}
