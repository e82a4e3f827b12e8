package child

import (
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/lzwlab/lzwlab/internal/session/system"
	"github.com/lzwlab/lzwlab/internal/session/wire"
)

// An outbound is the child's ways to its parent.
type outbound struct {
	mu        sync.Mutex
	events    *gob.Encoder
	marker    string
	delivered chan struct{}

	streams [2]standardStream
	last    atomic.Pointer[os.File] // the stream that turnTo was last given
	capture atomic.Pointer[capture] // of the running %capture, or nil
	runtime os.File                 // descriptor 2, which would be closed if nothing held it
}

// A standardStream is os.Stdout or os.Stderr.
type standardStream struct {
	variable **os.File
	file     *os.File // what the variable holds at the start
	spare    *os.File // out of the cells' reach
}

func newOutbound(events, stderr *os.File, marker string) (*outbound, error) {
	o := &outbound{events: gob.NewEncoder(events), marker: marker, delivered: make(chan struct{}), runtime: *os.Stderr}
	*os.Stderr = *stderr // in place, since packages such as log have the pointer
	for i, variable := range []**os.File{&os.Stdout, &os.Stderr} {
		spare, err := system.Duplicate(*variable)
		if err != nil {
			return nil, err
		}
		o.streams[i] = standardStream{variable, *variable, spare}
	}
	return o, nil
}

// restore undoes the closing or replacing of a standard stream by an earlier cell.
func (o *outbound) restore() {
	for _, s := range o.streams {
		if *s.variable != s.file {
			*s.variable = s.file
		}
		if _, err := s.file.Stat(); errors.Is(err, os.ErrClosed) {
			if fresh, err := system.Duplicate(s.spare); err == nil {
				*s.file = *fresh
			}
		}
	}
}

// send puts an event after all that has been printed. It ignores errors, since
// they mean that the parent is gone, which ends the child anyway.
func (o *outbound) send(e wire.Event) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if c := o.capture.Load(); c != nil {
		c.flush()
		if e.Output != nil {
			c.display(e.Output.Data)
		}
	}
	if e.Output != nil {
		e.Output.Data = nil // it travels as JSON
	}
	if o.marker != "" {
		for _, s := range o.streams {
			_, _ = s.spare.WriteString(o.marker)
		}
	}
	_ = o.events.Encode(e)
	if o.marker == "" && e.Output != nil {
		<-o.delivered // the parent prints to the same terminal, so it goes first
	}
}

// show sends rich output.
func (o *outbound) show(output wire.Output) {
	data, err := json.Marshal(output.Data)
	if err != nil {
		o.note(fmt.Sprintf("cannot display the value: %v", err))
		return
	}
	o.send(wire.Event{Output: &output, JSON: data})
}

// turnTo is called before a write to w. Two pipes keep no order between them,
// so a turn from one standard stream to the other takes an event.
func (o *outbound) turnTo(w any) {
	f, _ := w.(*os.File)
	if (o.marker != "" || o.capture.Load() != nil) && (f == o.streams[0].file || f == o.streams[1].file) && o.last.Swap(f) != f {
		o.send(wire.Event{})
	}
}

// stdout and stderr return writers that keep their order with the other stream.
func (o *outbound) stdout() io.Writer { return ordered{o, o.streams[0].file} }
func (o *outbound) stderr() io.Writer { return ordered{o, o.streams[1].file} }

// note prints a message on the standard error, with its control characters as escapes.
func (o *outbound) note(message string) { printLines(o.stderr(), message) }

func printLines(w io.Writer, message string) {
	for line := range strings.SplitSeq(message, "\n") {
		fmt.Fprintln(w, wire.Printable(line))
	}
}

type ordered struct {
	out  *outbound
	file *os.File
}

func (w ordered) Write(p []byte) (int, error) {
	w.out.turnTo(w.file)
	return w.file.Write(p)
}
