// Package lzw reads and writes Lempel-Ziv-Welch streams, as described in
// T. A. Welch, "A Technique for High-Performance Data Compression",
// Computer 17(6), 1984.
//
// It speaks every common dialect, in both directions: Unix compress (.Z) and
// the code streams of GIF, TIFF and PDF, without the files around them. It adds
// [Raw], the bare stream of the textbooks, and [Native], a checked file format
// that records its own settings and can hold refinements of the algorithm.
//
// A [Config] chooses the dialect. [Compress] and [Decompress] work on slices; a
// [Writer] and a [Reader] stream, in memory that does not grow with the data.
// Readers accept what the most tolerant decoders accept, and writers write
// what the strictest do.
//
// To watch the codec at work, code by code, see [Writer.Observe].
package lzw
