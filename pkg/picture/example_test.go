package picture_test

import (
	"fmt"

	"github.com/lzwlab/lzwlab/pkg/picture"
	"github.com/lzwlab/lzwlab/pkg/sample"
)

func Example() {
	small := picture.New("lake", sample.Photo(200, 150, 1)).Fit(100).Reduce(16)
	bitmap, err := small.BMP()
	fmt.Println(small, "in", small.Colours(), "colours:", len(bitmap), "bytes,", err)
	// Output: lake: 100 × 75 pixels in 16 colours: 8578 bytes, <nil>
}
