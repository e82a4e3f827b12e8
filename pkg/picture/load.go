package picture

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/lzwlab/lzwlab/internal/formats/raster"
)

// maxFileBytes is the largest file that Load reads: a bitmap of MaxPixels, with room to spare.
const maxFileBytes = 5 * MaxPixels

// Load reads a BMP, PNG, JPEG, GIF or TIFF file.
func Load(path string) Picture {
	f, err := os.Open(path)
	if err != nil {
		return Picture{Name: path, Err: fmt.Errorf("picture: %w", err)}
	}
	defer f.Close()
	// The header comes first, so that a wrong or huge file is refused unread.
	var data bytes.Buffer
	r := io.TeeReader(io.LimitReader(f, maxFileBytes+1), &data)
	if _, err := raster.Header(path, r); err != nil {
		return Picture{Name: path, Err: fmt.Errorf("picture: %w", err)}
	}
	if _, err := io.Copy(io.Discard, r); err != nil {
		return Picture{Name: path, Err: fmt.Errorf("picture: %w", err)}
	}
	if data.Len() > maxFileBytes {
		return Picture{Name: path, Err: fmt.Errorf("picture: %s is larger than %d MB", path, maxFileBytes/1_000_000)}
	}
	return Decode(path, data.Bytes())
}

// Decode decodes the content of a BMP, PNG, JPEG, GIF or TIFF file. A photograph is
// turned upright as its Exif data asks.
func Decode(name string, data []byte) Picture {
	img, format, err := raster.Decode(name, data)
	if err != nil {
		return Picture{Name: name, Err: fmt.Errorf("picture: %w", err)}
	}
	if format == "jpeg" {
		img = upright(flatten(img), orientation(data))
	}
	return New(name, img)
}
