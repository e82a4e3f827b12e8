package stats

import (
	"bytes"
	"context"
	"runtime/metrics"
	"time"

	"github.com/lzwlab/lzwlab/lzw"
)

const maxHeapPoints = 1000

// A HeapPoint is the memory in use at one moment of a profile.
type HeapPoint struct {
	Elapsed time.Duration
	// Bytes is what the heap has gained since the start, garbage included.
	Bytes int64
	// DictionaryBytes is the part of its memory that the codec's dictionary has
	// in use. A reset lowers this at once, and the heap only if it frees memory.
	DictionaryBytes int
	Way             string // "compress" or "decompress", or empty under ProfileFunc
}

// A heapWatch reads the heap without stopping the program, and allocates
// nothing once it has started.
type heapWatch struct {
	sample [1]metrics.Sample
	base   int64
	start  time.Time
	points []HeapPoint
}

func (w *heapWatch) begin() {
	w.sample[0].Name = "/memory/classes/heap/objects:bytes"
	w.points = make([]HeapPoint, 0, maxHeapPoints)
	w.read()
	collectAll()
	w.base, w.start = w.read(), time.Now()
}

func (w *heapWatch) read() int64 {
	metrics.Read(w.sample[:])
	return int64(w.sample[0].Value.Uint64())
}

// note adds a point. When there is no room it first keeps the higher of each
// pair, and reports that the next points should be twice as far apart.
func (w *heapWatch) note(way string, dictionary int) (thinned bool) {
	if thinned = len(w.points) == maxHeapPoints; thinned {
		for i := range maxHeapPoints / 2 {
			a, b := w.points[2*i], w.points[2*i+1]
			if w.points[i] = a; b.Bytes > a.Bytes {
				w.points[i] = b
			}
		}
		w.points = w.points[:maxHeapPoints/2]
	}
	w.points = append(w.points, HeapPoint{time.Since(w.start), max(w.read()-w.base, 0), dictionary, way})
	return thinned
}

// heapOfTrip follows a round trip, at even distances in the data.
func heapOfTrip(ctx context.Context, cfg lzw.Config, buf *bytes.Buffer, data []byte) ([]HeapPoint, error) {
	var w heapWatch
	stride := int64(len(data))/(maxHeapPoints/2-2) + 1
	observer := func(way string) func(lzw.Step) {
		var next int64
		return func(s lzw.Step) {
			if s.Len > 0 && s.Offset >= next {
				next = (s.Offset/stride + 1) * stride
				w.note(way, s.DictionaryBytes)
			}
		}
	}
	c := labCodec{cfg: cfg, keepCodes: true, onEncoding: observer("compress"), onDecoding: observer("decompress")}
	w.begin()
	w.note("compress", 0)
	_, err := roundTrip(ctx, c, buf, data)
	return w.points, err
}

// heapDuring follows a call, at even distances in time.
func heapDuring(work func()) []HeapPoint {
	var w heapWatch
	w.begin()
	w.note("", 0)
	stop, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		period := 2 * time.Millisecond
		ticker := time.NewTicker(period)
		defer ticker.Stop()
		for {
			select {
			case <-stop:
				return
			case <-ticker.C:
				if w.note("", 0) {
					period *= 2
					ticker.Reset(period)
				}
			}
		}
	}()
	func() {
		defer func() { close(stop); <-stopped }()
		work()
	}()
	w.note("", 0)
	return w.points
}

// HeapTable has the columns way, elapsed_ms, heap_bytes and dictionary_bytes.
func (p *Profile) HeapTable() *Table {
	t := p.table("The heap over time", Column{"way", "Way", ""}, Column{"elapsed_ms", "Time", "ms"},
		Column{"heap_bytes", "Heap", "bytes"}, Column{"dictionary_bytes", "Dictionary in use", "bytes"})
	for _, h := range p.Heap {
		t.Add(h.Way, h.Elapsed, h.Bytes, h.DictionaryBytes)
	}
	return t
}
