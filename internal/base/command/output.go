package command

import (
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// A limitedBuffer keeps the first bytes that are written to it.
type limitedBuffer struct {
	data       []byte
	limit      int64
	exceeded   func()
	overflowed bool
}

func (b *limitedBuffer) Write(p []byte) (int, error) {
	room := b.limit - int64(len(b.data))
	b.data = append(b.data, p[:min(room, int64(len(p)))]...)
	if int64(len(p)) > room {
		b.overflowed = true
		b.exceeded()
	}
	return len(p), nil
}

// A tailBuffer keeps the last bytes that are written to it, by any goroutine.
type tailBuffer struct {
	mu   sync.Mutex
	data []byte
}

func (b *tailBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.data = append(b.data, p[max(0, len(p)-maxMessages):]...)
	b.data = b.data[max(0, len(b.data)-maxMessages):]
	return len(p), nil
}

func (b *tailBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return string(b.data)
}

// A pipeSet is the pipes from a command. Package exec could copy from them, but
// then it would wait for every child that has inherited one.
type pipeSet struct {
	readers, writers []*os.File
	copying          sync.WaitGroup
	open             atomic.Int32 // the pipes that have not reached their end
}

// add returns the writing end of a new pipe, whose content is copied to w.
func (p *pipeSet) add(w io.Writer) (*os.File, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	p.readers, p.writers = append(p.readers, reader), append(p.writers, writer)
	p.open.Add(1)
	p.copying.Go(func() {
		_, _ = io.Copy(w, reader) // This fails only when close gives up on the pipe.
		p.open.Add(-1)
	})
	return writer, nil
}

func (p *pipeSet) closeWriters() {
	for _, writer := range p.writers {
		writer.Close()
	}
	p.writers = nil
}

// holders returns the processes that still print to the pipes. They are the
// command's descendants, even if they have left its process group.
func (p *pipeSet) holders() []*os.Process {
	if p.open.Load() == 0 {
		return nil
	}
	return processesPrintingTo(p.readers)
}

// close waits until the pipes have been read. It gives up on one that a process
// which could not be killed keeps open.
func (p *pipeSet) close() {
	p.closeWriters()
	closeReaders := func() {
		for _, reader := range p.readers {
			reader.Close()
		}
	}
	giveUp := time.AfterFunc(5*time.Second, closeReaders)
	p.copying.Wait()
	giveUp.Stop()
	closeReaders()
}
