package picture

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	_ "image/gif" // the formats that Decode reads
	_ "image/jpeg"
	"io"
	"os"
)

// maxFileBytes is the largest file that Load reads: a bitmap of MaxPixels, with room to spare.
const maxFileBytes = 5 * MaxPixels

// Load reads a BMP, PNG, JPEG or GIF file.
func Load(path string) Picture {
	f, err := os.Open(path)
	if err != nil {
		return Picture{Name: path, Err: fmt.Errorf("picture: %w", err)}
	}
	defer f.Close()
	// The header comes first, so that a wrong or huge file is refused unread.
	var data bytes.Buffer
	r := io.TeeReader(io.LimitReader(f, maxFileBytes+1), &data)
	if _, _, err := header(path, r); err != nil {
		return Picture{Name: path, Err: err}
	}
	if _, err := io.Copy(io.Discard, r); err != nil {
		return Picture{Name: path, Err: fmt.Errorf("picture: %w", err)}
	}
	if data.Len() > maxFileBytes {
		return Picture{Name: path, Err: fmt.Errorf("picture: %s is larger than %d MB", path, maxFileBytes/1_000_000)}
	}
	return Decode(path, data.Bytes())
}

// Decode decodes the content of a BMP, PNG, JPEG or GIF file. A photograph is
// turned upright as its Exif data asks.
func Decode(name string, data []byte) Picture {
	cfg, format, err := header(name, bytes.NewReader(data))
	if err != nil {
		return Picture{Name: name, Err: err}
	}
	// No format holds more pixels in a byte than a one-bit PNG, at about 8,000.
	if cfg.Width*cfg.Height/10_000 > len(data) {
		return Picture{Name: name, Err: fmt.Errorf("picture: %s: %d bytes cannot hold %d × %d pixels", name, len(data), cfg.Width, cfg.Height)}
	}
	img, _, err := image.Decode(bytes.NewReader(data))
	if paletted, ok := img.(*image.Paletted); err == nil && ok {
		err = checkIndexes(paletted)
	}
	if err != nil {
		return Picture{Name: name, Err: fmt.Errorf("picture: %s: %w", name, err)}
	}
	if format == "jpeg" {
		img = upright(flatten(img), orientation(data))
	}
	return New(name, img)
}

func header(name string, r io.Reader) (image.Config, string, error) {
	cfg, format, err := image.DecodeConfig(r)
	switch {
	case errors.Is(err, image.ErrFormat):
		return cfg, format, fmt.Errorf("picture: %s is not a BMP, PNG, JPEG or GIF file", name)
	case err != nil:
		return cfg, format, fmt.Errorf("picture: %s: %w", name, err)
	}
	return cfg, format, checkSize(name, cfg.Width, cfg.Height)
}

func checkIndexes(img *image.Paletted) error {
	for _, index := range img.Pix {
		if int(index) >= len(img.Palette) {
			return fmt.Errorf("a pixel has colour %d of a palette of %d", index, len(img.Palette))
		}
	}
	return nil
}
