package run

import (
	"context"
	"fmt"
	"log"
	"os"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Replacement returns what cells call in place of a library function that
// would end the process, block for ever or start an unguarded goroutine. The
// name is as go/types writes it in full. A method's receiver comes first.
func Replacement(name string) (fn any, ok bool) {
	fn, ok = replacements()[name]
	return fn, ok
}

// Exits reports whether the library function of that name ends the process.
func Exits(name string) bool {
	_, replaced := Replacement(name)
	return replaced && (strings.Contains(name, ".Exit") || strings.Contains(name, ".Fatal"))
}

var replacements = sync.OnceValue(func() map[string]any {
	return map[string]any{
		"os.Exit":      Exit,
		"syscall.Exit": Exit,

		"log.Fatal":             func(v ...any) { fatal(log.Default(), fmt.Sprint(v...)) },
		"log.Fatalf":            func(format string, v ...any) { fatal(log.Default(), fmt.Sprintf(format, v...)) },
		"log.Fatalln":           func(v ...any) { fatal(log.Default(), fmt.Sprintln(v...)) },
		"(*log.Logger).Fatal":   func(l *log.Logger, v ...any) { fatal(l, fmt.Sprint(v...)) },
		"(*log.Logger).Fatalf":  func(l *log.Logger, format string, v ...any) { fatal(l, fmt.Sprintf(format, v...)) },
		"(*log.Logger).Fatalln": func(l *log.Logger, v ...any) { fatal(l, fmt.Sprintln(v...)) },

		"time.Sleep":             sleep,
		"(*sync.WaitGroup).Wait": waitForGroup,
		"(*sync.Mutex).Lock":     func(m *sync.Mutex) { lock(m.TryLock, m.Lock, m.Unlock) },
		"(*sync.RWMutex).Lock":   func(m *sync.RWMutex) { lock(m.TryLock, m.Lock, m.Unlock) },
		"(*sync.RWMutex).RLock":  func(m *sync.RWMutex) { lock(m.TryRLock, m.RLock, m.RUnlock) },

		"(*sync.WaitGroup).Go": func(wg *sync.WaitGroup, fn func()) { wg.Go(guarded(fn)) },
		"time.AfterFunc":       func(d time.Duration, fn func()) *time.Timer { return time.AfterFunc(d, callback(fn)) },
		"context.AfterFunc":    func(ctx context.Context, fn func()) func() bool { return context.AfterFunc(ctx, callback(fn)) },
	}
})

func fatal(l *log.Logger, text string) {
	_ = l.Output(2, text)
	Exit(1)
}

// callback returns fn as the body of any number of goroutines of the caller's group.
func callback(fn func()) func() {
	t, leave := adopt()
	defer leave()
	return func() {
		t.group.live.Add(1)
		t.group.serve(fn)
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
		case v.Kind() == reflect.Struct: // the plain form of an interface
			b = fmt.Appendf(b, "(%#x,%#x)", v.Field(0).Pointer(), v.Field(1).Pointer())
		default:
			b = fmt.Appendf(b, "%#x", v.Pointer())
		}
	}
	if line {
		b = append(b, '\n')
	}
	_, _ = os.Stderr.Write(b)
}
