// Package run is what a lowered cell calls while it runs: goroutines that can
// be stopped, deferred calls and panics, and channel operations that give way
// to an interrupt.
//
// A goroutine is stopped with runtime.Goexit, which no recover can catch, at
// its next poll or blocking operation. The interpreter itself is never
// cancelled, so values and closures outlive an interrupt.
package run

import (
	"context"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// A Cause is why a [Group] stopped.
type Cause int

// The causes of a [Failure].
const (
	Panicked Cause = iota
	Exited
	Interrupted
)

// A Failure is the end of a [Group].
type Failure struct {
	Cause   Cause
	Message string
	Status  int     // of a compiled program
	Trace   []*Site // innermost first
}

// A Group is the goroutines of one cell. The first failure stops them all, as
// it would end a compiled program.
type Group struct {
	stopped chan struct{}
	late    func(*Failure)
	ctx     atomic.Pointer[context.Context] // of the cell, while it runs
	live    atomic.Int32                    // goroutines
	blocked atomic.Int32                    // of them, those that wait for another
	waits   atomic.Int64                    // so far

	mu      sync.Mutex
	failure *Failure
	over    bool // the cell has ended, though goroutines may go on
}

// latest takes in the goroutines that compiled code starts.
var latest atomic.Pointer[Group]

// NewGroup returns a group that tells late of a failure after its cell has ended.
func NewGroup(late func(*Failure)) *Group {
	g := &Group{stopped: make(chan struct{}), late: late}
	latest.Store(g)
	return g
}

// patience is how long a stopped cell is waited for. One that is stuck in
// compiled code is left behind, and ends when that returns.
const patience = 300 * time.Millisecond

// Run runs a cell on a goroutine of its own, until it ends or the group stops.
// The end of ctx meanwhile is an interrupt.
func (g *Group) Run(ctx context.Context, cell func()) *Failure {
	g.ctx.Store(&ctx)
	defer g.ctx.Store(nil)
	defer context.AfterFunc(ctx, g.Interrupt)()
	done := make(chan struct{})
	g.live.Add(1)
	go func() {
		defer close(done)
		g.serve(cell)
	}()
	select {
	case <-done:
	case <-g.stopped:
		select {
		case <-done:
		case <-time.After(patience):
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.over = true
	return g.failure
}

// Idle reports whether the group has no goroutine.
func (g *Group) Idle() bool { return g.live.Load() == 0 }

// Interrupt stops the group's goroutines.
func (g *Group) Interrupt() { g.stop(Interruption()) }

// Interruption returns the failure of an interrupted cell.
func Interruption() *Failure {
	return &Failure{Cause: Interrupted, Message: "interrupted", Status: 130}
}

func (g *Group) interrupted() bool {
	select {
	case <-g.stopped:
		return g.failure.Cause == Interrupted
	default:
		return false
	}
}

func (g *Group) stop(f *Failure) {
	g.mu.Lock()
	first, over := g.failure == nil, g.over
	if first {
		g.failure = f
		close(g.stopped)
	}
	g.mu.Unlock()
	hurry()
	if over && f.Cause != Interrupted && g.late != nil {
		g.late(f)
	}
}

// A task is the state of one goroutine. Only that goroutine touches it.
type task struct {
	group   *Group
	trace   []*Site    // the frames that the current panic has left
	unwound int        // how many they are, with the repeats
	thrown  any        // the current panic, if a cell's code raised it
	guards  int        // how many calls in progress have deferred calls
	offered *Panicking // what the next function that calls recover may take
	dying   time.Time  // when it was told to stop
	exiting bool       // deferred calls are to be skipped
	exitAt  []*Site    // its call of os.Exit or log.Fatal
}

var tasks sync.Map // from rtype.Goroutine to *task

// current returns the caller's task, or nil if compiled code started the goroutine.
func current() *task {
	t, _ := tasks.Load(rtype.Goroutine())
	found, _ := t.(*task)
	return found
}

// enrol makes a task for the calling goroutine, which must call leave before it ends.
func enrol(g *Group) (t *task, leave func()) {
	t, id := &task{group: g}, rtype.Goroutine()
	tasks.Store(id, t)
	return t, func() { tasks.Delete(id) }
}

// adopt returns the caller's task, making one for the time being if it has none.
func adopt() (t *task, leave func()) {
	if t := current(); t != nil {
		return t, func() {}
	}
	return enrol(stray())
}

// stray returns a group for a goroutine that compiled code started.
func stray() *Group {
	return &Group{stopped: make(chan struct{}), late: func(f *Failure) { latest.Load().stop(f) }, over: true}
}

// serve runs fn as a goroutine of the group, which has counted it.
func (g *Group) serve(fn func()) {
	defer g.live.Add(-1)
	t, leave := enrol(g)
	defer leave()
	if p := catch(fn); p != nil {
		t.fail(p)
	}
}

// Go is the go statement.
func Go(fn func()) {
	start := guarded(fn)
	go start()
}

// guarded returns fn as the body of one more goroutine of the caller's group.
func guarded(fn func()) func() {
	t, leave := adopt()
	defer leave()
	t.group.live.Add(1)
	return func() { t.group.serve(fn) }
}

// Exit is os.Exit: it stops the caller's group, and runs no deferred call.
func Exit(status int) {
	t, leave := adopt()
	defer leave()
	t.abort(&Failure{Cause: Exited, Message: "exit status " + strconv.Itoa(status), Status: status, Trace: t.exitAt})
}

// WillExit notes the site of a call that is about to end in [Exit].
func WillExit(site *Site) {
	if t := current(); t != nil {
		t.exitAt = []*Site{site}
	}
}

func (t *task) abort(f *Failure) {
	t.exiting = true
	t.group.stop(f)
	runtime.Goexit()
}
