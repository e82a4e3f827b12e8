package stats

import "fmt"

// FileOrSample returns the file at path, or size bytes of a [Sample] if path is
// empty. It suits a notebook whose reader may name a file of their own.
func FileOrSample(path, kind string, size int) Input {
	if path == "" {
		return Sample(kind, size)
	}
	return File(path)
}

// Must returns in, and panics if it did not load or is empty. It stops a notebook
// with one clear error, which every later chart would otherwise repeat.
func (in Input) Must() Input {
	if in.Err != nil {
		panic(in.Err)
	}
	if len(in.Data) == 0 {
		name := in.Name
		if name == emptyTextName {
			name = "the text"
		}
		panic(fmt.Errorf("%s is empty: there is nothing to measure", name))
	}
	return in
}

// Within returns the inputs cut to at most total bytes together. The small ones
// stay whole, and the large ones become samples of equal size.
func (ins Inputs) Within(total int) Inputs {
	held := make(Inputs, len(ins))
	for i, in := range ins {
		held[i].Size = int64(len(in.Data))
	}
	share := max(limitPerInput(int64(total), total, held), 1)
	for i, in := range ins {
		held[i] = in.Sampled(share)
	}
	return held
}
