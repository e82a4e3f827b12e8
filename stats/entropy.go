package stats

import (
	"context"
	"math"

	"github.com/lzwlab/lzwlab/lzw"
)

// An Entropy holds the empirical entropies of one input.
type Entropy struct {
	Input      string
	InputBytes int64
	// Order[k] is the bits per byte that an ideal coder needs if it sees the k
	// bytes before each, and is told the input's own frequencies for free. That
	// gift flatters higher orders on short inputs. An empty input gives NaN.
	Order [3]float64
	Note  string
	Err   error
}

// Entropies is a list of entropies, one for each input.
type Entropies []Entropy

// EntropyOf measures the entropy of order 0, 1 and 2 of each input.
func EntropyOf(inputs ...Input) Entropies {
	var es Entropies
	var interrupted error
	for _, in := range inputs {
		s := subject(in, lzw.Config{})
		order := [3]float64{math.NaN(), math.NaN(), math.NaN()}
		if s.Err == nil && interrupted != nil {
			s.Err = interrupted
		}
		if !s.do(oneShare, func(ctx context.Context) error { return entropies(ctx, in.Data, &order) }) && in.Err == nil {
			interrupted = s.Err
		}
		es = append(es, Entropy{s.Input, s.InputBytes, order, s.Note, s.Err})
	}
	return es
}

// entropies counts each byte under the two before it. The data is taken as a
// ring, so that every byte has a context and no order comes out above a lower one.
func entropies(ctx context.Context, data []byte, order *[3]float64) error {
	n := len(data)
	if n == 0 {
		return nil
	}
	after2 := make([]*[256]uint32, 1<<16)
	last := uint16(data[max(n-2, 0)])<<8 | uint16(data[n-1])
	for i, b := range data {
		if i%(1<<20) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if after2[last] == nil {
			after2[last] = new([256]uint32)
		}
		after2[last][b]++
		last = last<<8 | uint16(b)
	}
	after1 := new([256][256]uint32)
	var alone [256]uint32
	var bits [3]float64
	for last, counts := range after2 {
		if counts != nil {
			bits[2] += information(counts)
			for b, count := range counts {
				after1[byte(last)][b] += count
				alone[b] += count
			}
		}
	}
	for i := range after1 {
		bits[1] += information(&after1[i])
	}
	bits[0] = information(&alone)
	for k := range order {
		order[k] = bits[k] / float64(n)
	}
	return nil
}

// information returns the bits that bytes with these counts take in all.
func information(counts *[256]uint32) float64 {
	var total, sum float64
	for _, count := range counts {
		total += float64(count)
		if count > 1 {
			sum += float64(count) * math.Log2(float64(count))
		}
	}
	return max(total*math.Log2(max(total, 1))-sum, 0)
}

// Err returns the errors of the inputs that failed, or nil.
func (es Entropies) Err() error {
	var errs []error
	for _, e := range es {
		errs = append(errs, e.Err)
	}
	return joinDistinct(errs)
}

// Table has the columns file, input_bytes, order_0, order_1 and order_2.
// Failures are stated in its note, or in its Err if every input failed.
func (es Entropies) Table() *Table {
	t := &Table{Title: "Entropy", Columns: []Column{fileColumn, {"input_bytes", "Input size", "bytes"},
		{"order_0", "Order 0", "bits per byte"}, {"order_1", "Order 1", "bits per byte"}, {"order_2", "Order 2", "bits per byte"}}}
	var notes notes
	for _, e := range es {
		notes.add(e.Input, e.Note, e.Err)
		if e.Err == nil {
			t.Add(e.Input, e.InputBytes, e.Order[0], e.Order[1], e.Order[2])
		}
	}
	if t.Note = notes.String(); len(t.Rows) == 0 {
		t.Err = es.Err()
	}
	return t
}

// String returns the table as text.
func (es Entropies) String() string { return es.Table().String() }

// MIMEBundle draws the table.
func (es Entropies) MIMEBundle() map[string]any { return es.Table().MIMEBundle() }
