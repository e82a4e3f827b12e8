package run

// Defers is the deferred calls of one call of a function.
type Defers struct{ calls []deferred }

type deferred struct {
	call     func()
	recovers bool
}

// Add defers a call. It may stop a panic only if recovers is set.
func (d *Defers) Add(call func(), recovers bool) {
	d.calls = append(d.calls, deferred{call, recovers})
}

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
		if next.recovers {
			t.offered = p
		}
		trace := t.trace
		t.forgetPanic()
		newer := catch(next.call)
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
	if t == nil {
		return nil
	}
	p := t.offered
	t.offered = nil
	return p
}

// Recover is the built-in recover.
func Recover(p *Panicking) any {
	if p == nil || p.recovered {
		return nil
	}
	p.recovered = true
	return p.value
}
