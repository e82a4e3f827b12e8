package run

import (
	"iter"
	"runtime"
	"strings"
)

// Defers is the deferred calls of one call of a function.
type Defers struct{ calls []func() }

// Add defers a call.
func (d *Defers) Add(call func()) { d.calls = append(d.calls, call) }

// A Panicking is a panic on its way through deferred calls.
type Panicking struct {
	value     any
	recovered bool
}

// Guard runs the body of a function and then the calls that it deferred.
func Guard(body func(*Defers)) {
	t, leave := adopt()
	defer leave()
	t.offered = nil
	t.guards++
	d := new(Defers)
	defer func() {
		t.guards--
		if len(d.calls) > 0 { // the goroutine is ending
			t.unwind(d, nil)
		}
	}()
	t.unwind(d, catch(func() { body(d) }))
}

// unwind runs deferred calls, and then carries on with a panic that they leave.
func (t *task) unwind(d *Defers, p *Panicking) {
	for len(d.calls) > 0 && !t.exiting {
		next := d.calls[len(d.calls)-1]
		d.calls = d.calls[:len(d.calls)-1]
		t.offered = p
		trace := t.trace
		t.forgetPanic()
		newer := catch(next)
		t.offered = nil
		switch {
		case newer != nil:
			p = newer
		case p != nil && p.recovered:
			p = nil
		case p != nil:
			t.trace = trace
		}
	}
	if p != nil {
		t.thrown = p.value
		panic(thrown{p.value})
	}
}

// catch calls fn and returns its panic, if any.
func catch(fn func()) (p *Panicking) {
	defer func() {
		if r := recover(); r != nil {
			p = &Panicking{value: translate(r)}
		}
	}()
	fn()
	return nil
}

// Claim starts a function that calls recover. It returns what to pass to
// [Recover], which is nil unless the function is a deferred call during a panic.
func Claim() *Panicking {
	t := current()
	if t == nil || t.offered == nil {
		return nil
	}
	// Only the deferred function itself can recover, not those that it calls.
	interpreted := 0
	for name := range callersUntilCatch() {
		if strings.HasSuffix(name, "yaegi/interp.runCfg") {
			interpreted++
		}
	}
	if interpreted != 1 {
		return nil
	}
	return t.offered
}

// callersUntilCatch yields the names of the functions on the stack, from the innermost to the nearest catch.
func callersUntilCatch() iter.Seq[string] {
	return func(yield func(string) bool) {
		pcs := make([]uintptr, 1024)
		frames := runtime.CallersFrames(pcs[:runtime.Callers(0, pcs)])
		for {
			f, more := frames.Next()
			if strings.HasSuffix(f.Function, "/run.catch") || !yield(f.Function) || !more {
				return
			}
		}
	}
}

// Recover is the built-in recover.
func Recover(p *Panicking) any {
	if p == nil || p.recovered {
		return nil
	}
	p.recovered = true
	return p.value
}
