package main

import (
	"bytes"
	"errors"
	"runtime"

	iradix "github.com/hashicorp/go-immutable-radix/v2"

	"github.com/lzwlab/lzwlab/trie"
)

// An index looks up a key in a structure that has been filled.
type index func(key []byte) bool

func fillTrie(keys [][]byte) index {
	t := new(trie.Bytes)
	for i, key := range keys {
		t.Insert(key, i)
	}
	return func(key []byte) bool { _, ok := t.Search(key); return ok }
}

// fillRadix uses one transaction, which is that tree's fastest way.
func fillRadix(keys [][]byte) index {
	txn := iradix.New[int]().Txn()
	for i, key := range keys {
		txn.Insert(key, i)
	}
	t := txn.Commit()
	return func(key []byte) bool { _, ok := t.Get(key); return ok }
}

func fillMap(keys [][]byte) index {
	m := map[string]int{}
	for i, key := range keys {
		m[string(key)] = i
	}
	return func(key []byte) bool { _, ok := m[string(key)]; return ok }
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// tries compares the structures. The keys are the pairs of consecutive words in the novel.
func (l *lab) tries() (rows []row) {
	var keys [][]byte
	words := bytes.Fields(l.files[0])
	for i := range len(words) - 1 {
		keys = append(keys, bytes.Join(words[i:i+2], []byte(" ")))
	}
	var inserts, searches []func()
	var sizes []float64
	for _, fill := range []func([][]byte) index{fillTrie, fillRadix, fillMap} {
		before := liveHeap()
		has := fill(keys)
		sizes = append(sizes, (liveHeap()-before)/(1<<20))
		inserts = append(inserts, func() { fill(keys) })
		searches = append(searches, func() {
			for _, key := range keys {
				if !has(key) {
					check(errors.New("a key was lost"))
				}
			}
		})
	}
	insert, search, perKey := timeEach(11, inserts...), timeEach(11, searches...), 1e9/float64(len(keys))
	for i, peer := range []string{"go-immutable-radix", "Go's map"} {
		rows = append(rows,
			costRow("Trie insert", peer, "%.0f ns", insert[0]*perKey, insert[i+1]*perKey),
			costRow("Trie search", peer, "%.0f ns", search[0]*perKey, search[i+1]*perKey),
			costRow("Trie memory", peer, "%.1f MiB", sizes[0], sizes[i+1]))
	}
	return rows
}
