package trie_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	iradix "github.com/hashicorp/go-immutable-radix/v2"

	"github.com/lzwlab/lzwlab/trie"
)

const benchKeys = 100_000

// A contender builds a dictionary that gives each key its index, and returns
// the search for the key of an index.
type contender struct {
	name  string
	build func(keys [][]byte, bits []trie.BitKey) (search func(i int) (int, bool))
}

var contenders = []contender{
	{"trie.Bytes", func(keys [][]byte, _ []trie.BitKey) func(int) (int, bool) {
		t := new(trie.Bytes)
		for i, k := range keys {
			t.Insert(k, i)
		}
		return func(i int) (int, bool) { return t.Search(keys[i]) }
	}},
	{"trie.Bits", func(_ [][]byte, keys []trie.BitKey) func(int) (int, bool) {
		t := new(trie.Bits)
		for i, k := range keys {
			t.Insert(k, i)
		}
		return func(i int) (int, bool) { return t.Search(keys[i]) }
	}},
	// One transaction for all the keys is the radix tree's fastest way in.
	{"go-immutable-radix", func(keys [][]byte, _ []trie.BitKey) func(int) (int, bool) {
		txn := iradix.New[int]().Txn()
		for i, k := range keys {
			txn.Insert(k, i)
		}
		t := txn.Commit()
		return func(i int) (int, bool) { return t.Get(keys[i]) }
	}},
	{"map", func(keys [][]byte, _ []trie.BitKey) func(int) (int, bool) {
		m := map[string]int{}
		for i, k := range keys {
			m[string(k)] = i
		}
		return func(i int) (int, bool) { code, ok := m[string(keys[i])]; return code, ok }
	}},
}

// eachCase runs bench for each contender on two kinds of distinct keys: paths,
// which share long prefixes, and 16 random bytes.
func eachCase(b *testing.B, bench func(b *testing.B, build func() func(int) (int, bool))) {
	for _, kind := range []string{"paths", "random"} {
		source := rand.NewChaCha8([32]byte{})
		rng := rand.New(source)
		keys, bits := make([][]byte, benchKeys), make([]trie.BitKey, benchKeys)
		for i, id := range rng.Perm(benchKeys) {
			if kind == "paths" {
				keys[i] = fmt.Appendf(nil, "shelf/%d/book/%d/page/%d", rng.IntN(20), rng.IntN(300), id)
			} else {
				keys[i] = make([]byte, 16)
				_, _ = source.Read(keys[i]) // it never fails
			}
			bits[i] = trie.BitsOf(keys[i])
		}
		for _, c := range contenders {
			b.Run(kind+"/"+c.name, func(b *testing.B) {
				bench(b, func() func(int) (int, bool) { return c.build(keys, bits) })
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/benchKeys, "ns/key")
			})
		}
	}
}

func liveHeap() float64 {
	runtime.GC()
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}

// BenchmarkInsert also reports the heap that the finished dictionary keeps.
func BenchmarkInsert(b *testing.B) {
	eachCase(b, func(b *testing.B, build func() func(int) (int, bool)) {
		before := liveHeap()
		var search func(int) (int, bool)
		for b.Loop() {
			search = build()
		}
		b.ReportMetric((liveHeap()-before)/benchKeys, "kept-B/key")
		runtime.KeepAlive(search)
	})
}

func BenchmarkSearch(b *testing.B) {
	order := rand.New(rand.NewPCG(1, 2)).Perm(benchKeys)
	eachCase(b, func(b *testing.B, build func() func(int) (int, bool)) {
		search := build()
		for b.Loop() {
			for _, i := range order {
				if code, ok := search(i); !ok || code != i {
					b.Fatalf("key %d has the code %d, %v", i, code, ok)
				}
			}
		}
	})
}
