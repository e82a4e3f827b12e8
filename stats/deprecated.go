package stats

import "github.com/lzwlab/lzwlab/lzw"

// Follow is the former name of [TimelineOf].
//
// Deprecated: Use [TimelineOf].
func Follow(in Input, cfg lzw.Config) *Timeline { return TimelineOf(in, cfg) }

// Analyse is the former name of [DictionaryOf].
//
// Deprecated: Use [DictionaryOf].
func Analyse(in Input, cfg lzw.Config) *Dictionary { return DictionaryOf(in, cfg) }

// Steps is the former name of [TraceOf].
//
// Deprecated: Use [TraceOf].
func Steps(in Input, cfg lzw.Config) *Trace { return TraceOf(in, cfg) }

// StepsAt is the former name of [TraceAt].
//
// Deprecated: Use [TraceAt].
func StepsAt(in Input, cfg lzw.Config, offset, length int) *Trace {
	return TraceAt(in, cfg, offset, length)
}

// TakeApart is the former name of [ContainerOf].
//
// Deprecated: Use [ContainerOf].
func TakeApart(in Input) *Container { return ContainerOf(in) }
