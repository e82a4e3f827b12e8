package atomicfile

import (
	"os"
	"sync"
)

// pending holds the temporary files that exist. Its lock is held while one is
// made or renamed, so that Abandon sees each either before or after.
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

// Abandon removes every temporary file, for a process that is about to die of
// a signal. Any later Create, Commit or Discard blocks for good.
func Abandon() {
	pending.Lock()
	for f := range pending.files {
		f.file.Close() // Windows cannot remove an open file
		os.Remove(f.temp)
	}
}
