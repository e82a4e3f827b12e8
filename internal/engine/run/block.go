package run

import (
	"reflect"
	"sync"
	"time"
)

// Select is [reflect.Select], but ends the goroutine if its group stops first.
func Select(cases []reflect.SelectCase) (chosen int, received reflect.Value, ok bool) {
	n := len(cases)
	t := current()
	if t == nil || n > 0 && cases[n-1].Dir == reflect.SelectDefault {
		return reflect.Select(cases)
	}
	defer t.block()()
	stop := reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(t.stopSignal())}
	chosen, received, ok = reflect.Select(append(cases, stop))
	if chosen == n {
		t.die()
	}
	Check() // what woke it may have been another's dying act
	return chosen, received, ok
}

// stopSignal returns a channel that is closed when the task has to stop waiting.
func (t *task) stopSignal() <-chan struct{} {
	if t.dying.IsZero() {
		return t.group.stopped
	}
	end := make(chan struct{})
	time.AfterFunc(grace-time.Since(t.dying), func() { close(end) })
	return end
}

// Send is the send statement.
func Send(ch, v reflect.Value) {
	if !ch.TrySend(v) {
		Select([]reflect.SelectCase{{Dir: reflect.SelectSend, Chan: ch, Send: v}})
	}
}

// Receive is the receive operator.
func Receive(ch reflect.Value) (reflect.Value, bool) {
	v, ok := ch.TryRecv()
	if !v.IsValid() {
		_, v, ok = Select([]reflect.SelectCase{{Dir: reflect.SelectRecv, Chan: ch}})
	}
	return v, ok
}

func sleep(d time.Duration) {
	t := current()
	if t == nil || d <= 0 {
		time.Sleep(d)
		return
	}
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
	case <-t.stopSignal():
		t.die()
	}
}

// await calls wait, which may block for ever, on another goroutine. If the
// caller is stopped meanwhile, undo is called once wait has returned.
func await(wait, undo func()) {
	done, gone := make(chan struct{}), make(chan struct{})
	defer close(gone)
	go func() {
		wait()
		select {
		case done <- struct{}{}:
		case <-gone:
			undo()
		}
	}()
	t := current()
	if t == nil {
		<-done
		return
	}
	defer t.block()()
	select {
	case <-done:
	case <-t.stopSignal():
		t.die()
	}
}

func waitForGroup(wg *sync.WaitGroup) {
	await(wg.Wait, func() {})
	Check()
}

// lock takes a mutex that a stopped cell may have left locked.
func lock(try func() bool, wait, unlock func()) {
	if !try() {
		await(wait, unlock)
	}
}
