package run

import "iter"

// Pull is [iter.Pull] for a sequence that passes its values through a variable.
//
// The sequence runs on a goroutine of its own, but only while a caller of next
// or stop waits for it. So it belongs to that caller's group, and hands that
// caller its panic or its end.
func Pull(seq func(yield func() bool)) (next func() bool, stop func()) {
	var own, caller *Task
	follow := func() {
		if caller != nil {
			own.group = caller.group
		} else {
			own.group = foreignGroup()
		}
		own.Signals = &own.group.signals
	}
	nextValue, stopValues := iter.Pull(func(yield func(struct{}) bool) {
		own = newTask(foreignGroup())
		defer own.Leave()
		defer func() { own.handOver(caller) }()
		follow()
		seq(func() bool {
			more := yield(struct{}{})
			follow()
			return more
		})
	})
	next = func() bool {
		caller = Current()
		_, ok := nextValue()
		return ok
	}
	return next, func() {
		caller = Current()
		stopValues()
	}
}

// handOver tells the task that waits for a coroutine why the coroutine has ended.
func (t *Task) handOver(to *Task) {
	if to == nil {
		return
	}
	if !t.stopping.IsZero() || t.exiting {
		to.stopping, to.exiting = t.stopping, t.exiting
	}
	if p := t.leaving; p != nil && to.Top != nil {
		to.leaving, p.frame, p.pc = p, to.Top, to.Top.PC
	}
}
