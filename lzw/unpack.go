package lzw

import "encoding/binary"

// unpackLSB and unpackMSB fill codes from the bits of src that begin at bit.
// They load two codes at a time, so src needs loadSlack after the last.

func unpackLSB(codes []uint32, src []byte, bit, width uint) {
	mask := uint32(1)<<(width&31) - 1
	for i := 0; i < len(codes); i += 2 {
		at := bit >> 3
		pair := binary.LittleEndian.Uint64(src[at:at+8:at+8]) >> (bit & 7)
		codes[i] = uint32(pair) & mask
		if i+1 < len(codes) {
			codes[i+1] = uint32(pair>>(width&63)) & mask
		}
		bit += 2 * width
	}
}

func unpackMSB(codes []uint32, src []byte, bit, width uint) {
	mask := uint32(1)<<(width&31) - 1
	for i := 0; i < len(codes); i += 2 {
		at := bit >> 3
		pair := binary.BigEndian.Uint64(src[at:at+8:at+8]) >> ((64 - 2*width - bit&7) & 63)
		codes[i] = uint32(pair>>(width&63)) & mask
		if i+1 < len(codes) {
			codes[i+1] = uint32(pair) & mask
		}
		bit += 2 * width
	}
}
