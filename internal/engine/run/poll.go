package run

import (
	"math/bits"
	"reflect"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// MaxStack is how many bytes of stack a goroutine may use: 400 MiB, or 100 on
// a 32-bit system. It is safely short of where the runtime ends the process.
const MaxStack = 100 << 20 << (bits.UintSize / 64 * 2)

const (
	tick  = 5 * time.Millisecond   // between polls, when nothing is urgent
	rush  = 200 * time.Millisecond // how long every poll is taken after a stop
	grace = 100 * time.Millisecond // for the deferred calls of a stopped goroutine
)

var (
	// due is not nil when cells should call Poll. They read it with no
	// synchronisation, which costs least, and a late read does no harm.
	due       = new(byte)
	rushUntil atomic.Int64 // in Unix nanoseconds
)

// Due returns the variable that a cell compares with nil at each call and
// turn of a loop, to know whether to call [Poll].
func Due() reflect.Value {
	return reflect.NewAt(rtype.Basic(reflect.UnsafePointer), reflect.ValueOf(&due).UnsafePointer()).Elem()
}

//go:norace
func setDue(p *byte) { due = p }

func raise() { setDue(new(byte)) }

func hurry() {
	rushUntil.Store(time.Now().Add(rush).UnixNano())
	raise()
}

// Poll ends the calling goroutine if its group has stopped or its stack is nearly full.
func Poll(site *Site) {
	switch used := rtype.StackUsed(); {
	case used > MaxStack:
		overflow(site)
	case used > MaxStack*3/4:
		hurry()
	}
	if time.Now().UnixNano() > rushUntil.Load() {
		setDue(nil)
		time.AfterFunc(tick, raise)
	}
	Check()
}

func overflow(site *Site) {
	t, leave := adopt()
	defer leave()
	f := &Failure{Message: "stack overflow: the recursion is endless, or too deep for the interpreter", Status: 2}
	if site.Pos.Line > 0 {
		f.Trace = []*Site{site}
	}
	t.abort(f)
}

// Check ends the calling goroutine if its group has stopped.
func Check() {
	t := current()
	if t == nil {
		// Compiled code started the goroutine, most likely for the cell that has just been interrupted.
		if latest.Load().interrupted() && time.Now().UnixNano() < rushUntil.Load() {
			runtime.Goexit()
		}
		return
	}
	// A library call may learn of an interrupt, and return, before the group does.
	if ctx := t.group.ctx.Load(); ctx != nil && (*ctx).Err() != nil && t.dying.IsZero() {
		t.group.Interrupt()
	}
	select {
	case <-t.group.stopped:
		if t.dying.IsZero() || time.Since(t.dying) > grace {
			t.die()
		}
	default:
	}
}

// die ends a goroutine of a stopped group. After an interrupt its deferred
// calls run, so that locks and files are released. After a panic or an exit
// they do not, as in a compiled program.
func (t *task) die() {
	if t.dying.IsZero() {
		t.dying = time.Now()
	}
	t.exiting = !t.group.interrupted()
	runtime.Goexit()
}
