package lzw

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"testing"
)

// threeBlocks is a coded block, a stored one and a short last one.
func threeBlocks(t *testing.T) (data, packed []byte, blocks []Block) {
	data = slices.Concat(wordSoup(1024), noise(1024, 256), wordSoup(300))
	packed = mustCompress(t, data, Config{BlockSize: 1024})
	r, _ := NewReader(bytes.NewReader(packed), Config{})
	r.ObserveBlocks(func(b Block) { blocks = append(blocks, b) })
	if _, err := r.WriteTo(io.Discard); err != nil || len(blocks) != 3 || blocks[0].Stored || !blocks[1].Stored {
		t.Fatalf("blocks %+v, %v", blocks, err)
	}
	return data, packed, blocks
}

func wantFault(t *testing.T, packed, data []byte) []byte {
	t.Helper()
	got, err := Decompress(packed, Config{})
	var fault *DataError
	if !errors.As(err, &fault) || fault.Offset > int64(len(packed)) || !bytes.HasPrefix(data, got) {
		t.Fatalf("got %d bytes, %v", len(got), err)
	}
	return got
}

func TestEveryCutIsCaught(t *testing.T) {
	data, packed, _ := threeBlocks(t)
	most := 0
	for n := range len(packed) {
		got := wantFault(t, packed[:n], data)
		wantOutcome(t, packed[:n], Config{Threads: 1}, got, io.ErrUnexpectedEOF)
		if len(got) < most || len(got) > most+20 {
			t.Fatalf("cut at %d: %d bytes, after %d", n, len(got), most)
		}
		most = len(got)
	}
}

func TestEveryChangedByteIsCaught(t *testing.T) {
	data, packed, blocks := threeBlocks(t)
	for i := range packed {
		for _, flip := range []byte{1, 0x80, 0xFF} {
			damaged := bytes.Clone(packed)
			damaged[i] ^= flip
			if got := wantFault(t, damaged, data); int64(i) >= blocks[2].CompressedOffset && len(got) != 2048 {
				t.Fatalf("a change at %d leaves %d bytes", i, len(got))
			}
		}
	}
}

func TestBlocksCannotBeMovedOrLost(t *testing.T) {
	data, packed, blocks := threeBlocks(t)
	part := func(i int) []byte { return packed[blocks[i].CompressedOffset:][:blocks[i].CompressedSize] }
	head := packed[:streamHeaderSize]
	wantData(t, slices.Concat(head, part(0), part(1), part(2)), Config{}, data)
	wantFault(t, slices.Concat(head, part(1), part(0), part(2)), data)
	wantFault(t, slices.Concat(head, part(0), part(2)), data)
	wantFault(t, slices.Concat(head, part(0), part(0), part(1), part(2)), data)
}

func TestJoinedStreams(t *testing.T) {
	data, packed, _ := threeBlocks(t)
	other := mustCompress(t, wordSoup(5000), Config{MaxBits: 10})
	wantData(t, slices.Concat(packed, mustCompress(t, nil, Config{}), other), Config{}, slices.Concat(data, wordSoup(5000)))
	wantOutcome(t, append(packed, 0, 'x'), Config{}, data, ErrCorrupt)
	wantOutcome(t, append(packed, other[:2]...), Config{}, data, io.ErrUnexpectedEOF)
}

func TestPayloadIsTheRawStream(t *testing.T) {
	data := wordSoup(50_000)
	packed := mustCompress(t, data, Config{})
	wantSame(t, packed[streamHeaderSize+blockHeaderSize:], mustCompress(t, data, Config{Format: Raw}))
}

func TestNoiseIsStoredUnlessCodesAreKept(t *testing.T) {
	data := noise(5000, 256)
	if n := len(mustCompress(t, data, Config{})); n != len(data)+streamHeaderSize+blockHeaderSize {
		t.Errorf("%d bytes became %d", len(data), n)
	}
	var packed bytes.Buffer
	w, _ := NewWriter(&packed, Config{MaxBits: 24, Width: Fixed})
	w.KeepCodes()
	if _, err := w.Write(data); err != nil || w.Close() != nil || w.Counts().Codes < 4000 {
		t.Fatalf("%+v, %v", w.Counts(), err)
	}
	wantData(t, packed.Bytes(), Config{}, data)
}

// forge returns a stream of one block with valid checks around any claims.
func forge(cfg Config, size int, payload []byte) []byte {
	cfg.fillDefaults()
	var c headerChain
	b := &block{cfg: cfg, size: size, payload: payload, last: true, payloadCheck: checksum(0, payload)}
	return slices.Concat(c.streamHeader(nil, cfg), c.blockHeader(nil, b), payload)
}

func allocatedBy(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestLargeClaimsCostLittleMemory(t *testing.T) {
	wide := Config{MaxBits: 24}
	for name, packed := range map[string][]byte{
		"size":    forge(wide, maxBlockSize, []byte("payload")),
		"payload": forge(wide, maxBlockSize, make([]byte, 30<<20))[:100],
		"limit":   forge(Config{BlockSize: maxBlockSize + 1}, 1, []byte{0}),
		"block":   forge(Config{}, 2<<20, []byte{0}),
		"method":  forge(Config{Algorithm: 200}, 1, []byte{0}),
	} {
		if used := allocatedBy(func() { wantFault(t, packed, make([]byte, 1000)) }); used > 1<<20 {
			t.Errorf("a false %s took %d bytes", name, used)
		}
	}
	if used := allocatedBy(func() { wantData(t, mustCompress(t, wordSoup(900), wide), Config{}, wordSoup(900)) }); used > 2<<20 {
		t.Errorf("a small file at 24 bits took %d bytes", used)
	}
}

func TestReaderTellsTheStreamsSettings(t *testing.T) {
	for _, cfg := range []Config{{MaxBits: 15, MinBits: 10, Full: Freeze, BlockSize: 4096}, {Width: Fixed}, {Format: Z, MaxBits: 13}} {
		r, _ := NewReader(bytes.NewReader(mustCompress(t, wordSoup(100), cfg)), Config{})
		got, err := r.Config()
		if want, _ := cfg.Resolve(); got != want || err != nil {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}
