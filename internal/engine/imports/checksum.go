package imports

import (
	"hash/maphash"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/lzwlab/lzwlab/internal/engine/modules"
)

// timeResolution is the coarsest step in which file systems record modification times.
const timeResolution = 2 * time.Second

// checksum returns a number that changes when the Go files in dir, or the files that they embed, do.
func (l *Loader) checksum(dir string, embeds []*embedding) (sum uint64) {
	entries, _ := os.ReadDir(dir) // a folder that has gone has a different sum too
	for _, entry := range entries {
		if modules.IsSourceFile(entry.Name()) {
			sum += l.checksums.of(filepath.Join(dir, entry.Name()))
		}
	}
	return sum + l.checksumOfEmbedded(dir, embeds)
}

func (l *Loader) checksumOfEmbedded(dir string, embeds []*embedding) (sum uint64) {
	for _, e := range embeds {
		names, _ := e.files(dir) // the error is reported when the package is checked
		for _, name := range names {
			sum += l.checksums.of(filepath.Join(dir, name))
		}
	}
	return sum
}

// checksums caches the checksums of files. It is safe for concurrent use.
type checksums struct{ byPath sync.Map }

type fileState struct {
	size     int64
	modified time.Time
	checksum uint64
}

var seed = sync.OnceValue(maphash.MakeSeed)

// of returns a checksum of a file's path and contents, or 0 if it cannot be read.
func (c *checksums) of(path string) uint64 {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return 0
	}
	if cached, ok := c.byPath.Load(path); ok {
		if state := cached.(fileState); state.size == info.Size() && state.modified.Equal(info.ModTime()) {
			return state.checksum
		}
	}
	// A file that was modified just now can change again and keep its time, so it is not cached.
	settled := time.Since(info.ModTime()) > timeResolution
	data, err := os.ReadFile(path)
	if err != nil {
		return 0
	}
	checksum := maphash.Bytes(seed(), append(data, path...))
	if settled {
		c.byPath.Store(path, fileState{info.Size(), info.ModTime(), checksum})
	}
	return checksum
}
