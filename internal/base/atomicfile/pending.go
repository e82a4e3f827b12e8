package atomicfile

import (
	"os"
	"sync"
)

// pending holds the temporary files that exist. Its lock is held while a file is
// created or renamed, so that Abandon never runs in the middle of either.
var pending registry

type registry struct {
	sync.Mutex
	files map[*File]bool
}

func (r *registry) add(f *File, create func() error) error {
	r.Lock()
	defer r.Unlock()
	if err := create(); err != nil {
		return err
	}
	if r.files == nil {
		r.files = map[*File]bool{}
	}
	r.files[f] = true
	return nil
}

func (r *registry) remove(f *File) {
	r.Lock()
	defer r.Unlock()
	os.Remove(f.temp)
	delete(r.files, f)
}

// Abandon removes every temporary file. It is for a process that a signal is about
// to end: any later Create, Commit or Discard blocks forever.
func Abandon() {
	pending.Lock()
	for f := range pending.files {
		f.file.Close() // Windows cannot remove an open file
		os.Remove(f.temp)
	}
}
