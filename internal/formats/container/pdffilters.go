package container

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/ascii85"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lzwlab/lzwlab/lzw"
)

// maxPDFUnpacked is the most that the filters around LZW streams, object
// streams and page contents may produce in one file.
const maxPDFUnpacked = 256 << 20

var errUnpackLimit = fmt.Errorf("the file's filters produce more than the limit of %d MiB", maxPDFUnpacked>>20)

const filterLZW = "LZWDecode"

// A pdfFilter is one stage of a stream's decoding.
type pdfFilter struct {
	name      pdfName
	predictor int64 // above 1 if one follows this filter
	late      bool  // LZW without early change
}

func (f pdfFilter) config() lzw.Config {
	if f.late {
		return lzw.Config{Format: lzw.PDF, EarlyChange: lzw.Off}
	}
	return lzw.Config{Format: lzw.PDF}
}

// filters returns the filters of a stream in the order in which a reader applies them.
func (p *pdfFile) filters(o *pdfObject) []pdfFilter {
	short := map[pdfName]pdfName{"LZW": filterLZW, "A85": "ASCII85Decode", "AHx": "ASCIIHexDecode", "Fl": "FlateDecode"}
	params := p.list(p.get(o.value, "DecodeParms"))
	var filters []pdfFilter
	for i, v := range p.list(p.get(o.value, "Filter")) {
		name, _ := v.(pdfName)
		f := pdfFilter{name: cmp.Or(short[name], name[:min(len(name), 40)])}
		if i < len(params) {
			f.predictor, _ = p.get(params[i], "Predictor").(int64)
			f.late = p.get(params[i], "EarlyChange") == int64(0)
		}
		filters = append(filters, f)
	}
	return filters
}

// unpack applies filters to data.
func (p *pdfFile) unpack(data []byte, filters []pdfFilter) ([]byte, error) {
	for _, f := range filters {
		if p.budget <= 0 {
			return nil, errUnpackLimit
		}
		r, err := f.open(data)
		if err == nil {
			data, err = io.ReadAll(io.LimitReader(r, int64(p.budget)))
			p.budget -= len(data)
		}
		switch {
		case p.budget <= 0:
			return nil, errUnpackLimit
		case err != nil && !errors.Is(err, lzw.ErrNoEndCode):
			return nil, fmt.Errorf("filter %s: %w", f.name, err)
		}
	}
	return data, nil
}

func (f pdfFilter) open(data []byte) (io.Reader, error) {
	if f.predictor > 1 {
		return nil, errors.New("its predictor is not supported")
	}
	switch f.name {
	case "ASCII85Decode":
		data, _, _ = bytes.Cut(bytes.TrimPrefix(bytes.TrimSpace(data), []byte("<~")), []byte("~"))
		return ascii85.NewDecoder(bytes.NewReader(data)), nil
	case "ASCIIHexDecode":
		data, _, _ = bytes.Cut(data, []byte(">"))
		digits := slices.DeleteFunc(slices.Clone(data), isPDFSpace)
		if len(digits)%2 == 1 {
			digits = append(digits, '0')
		}
		return hex.NewDecoder(bytes.NewReader(digits)), nil
	case "FlateDecode":
		return zlib.NewReader(bytes.NewReader(data))
	case filterLZW:
		return lzw.NewReader(bytes.NewReader(data), f.config())
	}
	return nil, errors.New("it is not supported")
}
