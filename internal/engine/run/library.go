package run

import (
	"context"
	"fmt"
	"os"
	"reflect"
	"strconv"
	"sync"
	"time"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// Replacement returns what cells call in place of a library function that
// would end the process, block for ever, start an unguarded goroutine or ask
// for its caller. The name is as go/types writes it in full. A method's receiver comes first.
func Replacement(name string) (fn any, ok bool) {
	fn, ok = replacements()[name]
	return fn, ok
}

var replacements = sync.OnceValue(func() map[string]any {
	all := map[string]any{
		"os.Exit":      Exit,
		"syscall.Exit": Exit,

		"runtime.Caller":           runtimeCaller,
		"runtime.Callers":          runtimeCallers,
		"runtime.CallersFrames":    callersFrames,
		"(*runtime.Frames).Next":   nextFrame,
		"runtime.FuncForPC":        funcForPC,
		"(*runtime.Func).Name":     funcName,
		"(*runtime.Func).Entry":    funcEntry,
		"(*runtime.Func).FileLine": funcFileLine,
		"runtime.Stack":            runtimeStack,
		"runtime/debug.Stack":      stackTrace,
		"runtime/debug.PrintStack": func() { _, _ = os.Stderr.Write(stackTrace()) },

		"time.Sleep":             sleep,
		"(*sync.WaitGroup).Wait": waitForGroup,
		"(*sync.Mutex).Lock":     func(m *sync.Mutex) { lock(m.TryLock, m.Lock, m.Unlock) },
		"(*sync.RWMutex).Lock":   func(m *sync.RWMutex) { lock(m.TryLock, m.Lock, m.Unlock) },
		"(*sync.RWMutex).RLock":  func(m *sync.RWMutex) { lock(m.TryRLock, m.RLock, m.RUnlock) },

		"(*sync.WaitGroup).Go": func(wg *sync.WaitGroup, fn func()) { wg.Go(goroutineBody(fn)) },
		"time.AfterFunc":       func(d time.Duration, fn func()) *time.Timer { return time.AfterFunc(d, callback(fn)) },
		"context.AfterFunc":    func(ctx context.Context, fn func()) func() bool { return context.AfterFunc(ctx, callback(fn)) },
	}
	addLogFunctions(all)
	return all
})

// callback returns fn as the body of any number of goroutines of the caller's group.
func callback(fn func()) func() {
	g := currentGroup()
	return func() {
		g.live.Add(1)
		g.serve(fn)
	}
}

// Print is the built-in print, or println if line is set.
func Print(line bool, values []reflect.Value) {
	var b []byte
	for i, v := range values {
		if line && i > 0 {
			b = append(b, ' ')
		}
		switch {
		case v.CanInt():
			b = strconv.AppendInt(b, v.Int(), 10)
		case v.CanUint():
			b = strconv.AppendUint(b, v.Uint(), 10)
		case v.CanFloat():
			b = strconv.AppendFloat(b, v.Float(), 'g', -1, v.Type().Bits())
		case v.CanComplex():
			b = append(b, strconv.FormatComplex(v.Complex(), 'g', -1, v.Type().Bits())...)
		case v.Kind() == reflect.Bool:
			b = strconv.AppendBool(b, v.Bool())
		case v.Kind() == reflect.String:
			b = append(b, v.String()...)
		case v.Kind() == reflect.Slice:
			b = fmt.Appendf(b, "[%d/%d]%#x", v.Len(), v.Cap(), v.Pointer())
		case v.Kind() == reflect.Interface:
			words := rtype.Words(v.Interface())
			b = fmt.Appendf(b, "(%#x,%#x)", uintptr(words.Type), uintptr(words.Data))
		default:
			b = fmt.Appendf(b, "%#x", v.Pointer())
		}
	}
	if line {
		b = append(b, '\n')
	}
	_, _ = os.Stderr.Write(b)
}
