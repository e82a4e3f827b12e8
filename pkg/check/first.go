package check

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/textbook"
)

func file(ctx context.Context, original, compressed []byte) *Verdict {
	v := &Verdict{OK: ctx.Err() == nil, Err: ctx.Err(), Faults: []Fault{}}
	for _, format := range []lzw.Format{lzw.Native, lzw.Z, lzw.Raw, lzw.GIF, lzw.TIFF} {
		got, err := lzw.Decompress(compressed, lzw.Config{Format: format, MaxOutput: int64(len(original)) + 1})
		if err == nil && bytes.Equal(got, original) {
			v.Layout, v.Flags = fmt.Sprint("the format ", format), fmt.Sprint("--format ", format)
			return v
		}
	}
	v.Notes = []string{"The layout was not recognised, so the file could not be checked."}
	return v
}

func textbookCodes(text []byte) []int {
	codes, _ := textbook.Encode(string(text), textbook.Settings{})
	return codes
}

// Encoder is like the function [Encoder].
func (o Options) Encoder(encode any) *Verdict {
	return o.Pair(encode, func(codes []int) (string, error) { return textbook.Decode(codes, textbook.Settings{}) })
}

// Decoder is like the function [Decoder].
func (o Options) Decoder(decode any) *Verdict { return o.Pair(textbookCodes, decode) }

// Pair is like the function [Pair].
func (o Options) Pair(encode, decode any) *Verdict {
	encoder, err1 := newFunction(encode, "encoder")
	decoder, err2 := newFunction(decode, "decoder")
	v := &Verdict{Err: cmp.Or(err1, err2), Faults: []Fault{}}
	if v.Err != nil {
		return v
	}
	for _, probe := range []struct {
		text  string
		cause Cause
	}{{"abc", Other}, {"abcabd", Other}, {"aaa", UndefinedCode}, {"", EmptyInput}, {"€", TextMode}} {
		done := make(chan error, 1)
		input, cause := []byte(probe.text), probe.cause
		go func() {
			packed, err := encoder.call(data{bytes: input})
			if want := textbookCodes(input); err == nil && encoder.givesCodes && len(want) > 0 && slices.Equal(packed.codes, want[:len(want)-1]) {
				cause = LastPhrase
			}
			if err == nil {
				if packed, err = decoder.call(packed); err == nil && !bytes.Equal(packed.bytes, input) {
					err = fmt.Errorf("it came back as %q", packed.bytes)
				}
			}
			done <- err
		}()
		select {
		case err := <-done:
			if err == nil {
				continue
			}
			v.Faults = append(v.Faults, Fault{cause, fmt.Sprintf("On the input %q: %v.", input, err), input})
		case <-time.After(cmp.Or(o.Timeout, 10*time.Second)):
			v.Faults = append(v.Faults, Fault{Timeout, "It did not finish.", input})
		}
		return v
	}
	v.OK = true
	return v
}
