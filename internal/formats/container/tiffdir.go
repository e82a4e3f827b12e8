package container

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// A tiffFile reads the directories of a classic TIFF or a BigTIFF.
type tiffFile struct {
	data  []byte
	order binary.ByteOrder
	word  uint64 // the size of an offset: 4, or 8 in BigTIFF
}

// A tiffField is the integers of one tag, still as the file has them.
type tiffField struct {
	file *tiffFile
	raw  []byte
	size int // of one integer
}

// A tiffDirectory holds the fields of one image by their tags.
type tiffDirectory map[uint64]tiffField

// openTIFF returns the file and the offset of its first directory.
func openTIFF(data []byte) (*tiffFile, uint64, error) {
	t := &tiffFile{data: data, order: binary.LittleEndian, word: 4}
	if data[0] == 'M' {
		t.order = binary.BigEndian
	}
	if t.order.Uint16(data[2:]) == '+' {
		t.word = 8
	}
	first, ok := t.bytes(t.word, 1, t.word)
	if !ok {
		return nil, 0, errors.New("it ends inside its header")
	}
	return t, t.uint(first), nil
}

// bytes returns count items of a size from the offset on, if the file has them.
func (t *tiffFile) bytes(offset, count, size uint64) ([]byte, bool) {
	if end := uint64(len(t.data)); offset > end || count > (end-offset)/size {
		return nil, false
	}
	return t.data[offset:][:count*size], true
}

func (t *tiffFile) uint(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(t.order.Uint16(b))
	case 4:
		return uint64(t.order.Uint32(b))
	}
	return t.order.Uint64(b)
}

// directory reads the directory at the offset. It also returns the offset of
// the next one, and the bytes that this one takes.
func (t *tiffFile) directory(offset uint64) (dir tiffDirectory, next uint64, size int, err error) {
	countSize, entrySize := uint64(2), 4+2*t.word
	if t.word == 8 {
		countSize = 8
	}
	count, ok := t.bytes(offset, 1, countSize)
	var entries []byte
	if ok {
		entries, ok = t.bytes(offset+countSize, t.uint(count), entrySize)
	}
	if !ok {
		return nil, 0, 0, fmt.Errorf("the directory at offset %d runs past the end of the file", offset)
	}
	if link, ok := t.bytes(offset+countSize+uint64(len(entries)), 1, t.word); ok {
		next = t.uint(link)
	}
	dir = tiffDirectory{}
	for rest := entries; len(rest) > 0; rest = rest[entrySize:] {
		tag, intSize := t.uint(rest[:2]), tiffIntSize(t.uint(rest[2:4]))
		count, value := t.uint(rest[4:4+t.word]), rest[4+t.word:entrySize]
		if intSize == 0 {
			continue
		}
		if count <= t.word/intSize {
			dir[tag] = tiffField{t, value[:count*intSize], int(intSize)}
		} else if raw, ok := t.bytes(t.uint(value), count, intSize); ok {
			dir[tag] = tiffField{t, raw, int(intSize)}
		}
	}
	return dir, next, len(entries), nil
}

// tiffIntSize returns the size of a field type's integers, or 0 for another type.
func tiffIntSize(fieldType uint64) uint64 {
	switch fieldType {
	case 1, 6: // BYTE, SBYTE
		return 1
	case 3, 8: // SHORT, SSHORT
		return 2
	case 4, 9, 13: // LONG, SLONG, IFD
		return 4
	case 16, 17, 18: // LONG8, SLONG8, IFD8
		return 8
	}
	return 0
}

func (f tiffField) len() int { return len(f.raw) / max(f.size, 1) }

// at returns the integer with the index, or absent if the field is shorter.
func (f tiffField) at(i int, absent uint64) uint64 {
	if i >= f.len() {
		return absent
	}
	return f.file.uint(f.raw[i*f.size:][:f.size])
}
