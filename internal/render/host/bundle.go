package host

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"reflect"
	"strings"

	"github.com/lzwlab/lzwlab/internal/render/echarts"
)

// Bundle returns the rich form of v, as a Message holds it, and reports whether
// v has one. Values with a MIMEBundle method do, and so do go-echarts charts
// and images. A value that cannot be drawn gets a bundle that says why.
func Bundle(v any) (map[string]any, bool) {
	if r := reflect.ValueOf(v); !r.IsValid() || r.Kind() == reflect.Pointer && r.IsNil() {
		return nil, false
	}
	switch v := v.(type) {
	case interface{ MIMEBundle() map[string]any }:
		data := encodeBytes(v.MIMEBundle())
		return data, len(data) > 0
	case image.Image:
		data, err := Image(v)
		if err != nil {
			return Text(fmt.Sprintf("cannot show the image: %v", err)), true
		}
		return data, true
	}
	return echarts.Bundle(v)
}

// Text returns the bundle of plain text.
func Text(s string) map[string]any { return map[string]any{Plain: s} }

// Image returns the bundle of a picture.
func Image(img image.Image) (map[string]any, error) {
	var buf bytes.Buffer
	if err := png.Encode(&buf, img); err != nil {
		return nil, err
	}
	size := img.Bounds().Size()
	return map[string]any{
		PNG:   base64.StdEncoding.EncodeToString(buf.Bytes()),
		Plain: fmt.Sprintf("image of %d × %d pixels", size.X, size.Y),
	}, nil
}

// encodeBytes copies data, with each byte slice as the string that stands for it in a notebook.
func encodeBytes(data map[string]any) map[string]any {
	out := make(map[string]any, len(data))
	for mime, content := range data {
		if b, ok := content.([]byte); ok {
			if strings.HasPrefix(mime, "text/") || mime == SVG {
				content = string(b)
			} else {
				content = base64.StdEncoding.EncodeToString(b)
			}
		}
		out[mime] = content
	}
	return out
}

// Drawing returns the bundle of an SVG file. Front ends show that type as an
// image, which browsers refuse to draw unless it declares its namespace.
func Drawing(source string) map[string]any {
	if !strings.Contains(source, "xmlns=") {
		source = strings.Replace(source, "<svg", `<svg xmlns="http://www.w3.org/2000/svg"`, 1)
	}
	return map[string]any{SVG: source, Plain: "SVG image"}
}
