// Package check finds what is wrong with anyone's LZW, and explains it.
//
// It takes a compressed file, a pair of Go functions, or a pair of commands. It
// works out their layout, tries the inputs that break students' code, and shrinks
// each failure to a small input. In a cell, the [Verdict] shows itself:
//
//	display.Show(check.Pair(encode, decode))
//
// An unusual layout is no fault, and nor is one that is not recognised.
package check

import (
	"context"
	"time"
)

// Options adjust a check. The zero value is ready to use.
type Options struct {
	// Context cancels the check. An interrupt of the cell does so too.
	Context context.Context
	// Timeout bounds each run of a function or command. The default is 10 seconds.
	Timeout time.Duration
	// Progress, if set, is called before each run with the number of runs so far.
	Progress func(runs int)
}

// File explains one compressed file, given the original that it was made from.
// It runs none of the user's code, so a server may call it on any upload.
func File(ctx context.Context, original, compressed []byte) *Verdict {
	return file(ctx, original, compressed)
}

// Pair checks an encoder and its decoder.
//
// The encoder takes a string or a []byte. It returns codes, as a slice of any
// integers wider than a byte, or compressed bytes, as a []byte or a string. The
// decoder goes the other way. Either may also return an error. Functions from an
// io.Reader to an io.Writer, in either order, are taken too.
//
// A panic is reported as a fault, and so is an endless loop. Go cannot stop that
// loop, which runs on until the program or the kernel ends.
func Pair(encode, decode any) *Verdict { return Options{}.Pair(encode, decode) }

// Encoder checks an encoder alone, by comparing its codes with the textbook's.
// [Pair] lists the functions that it takes.
func Encoder(encode any) *Verdict { return Options{}.Encoder(encode) }

// Decoder checks a decoder of codes alone. It is given the textbook's codes: 0 to
// 255 for the bytes, and new phrases from 256. [Pair] lists the functions that it takes.
func Decoder(decode any) *Verdict { return Options{}.Decoder(decode) }
