package display_test

import (
	"fmt"

	"github.com/lzwlab/lzwlab/pkg/display"
)

// A meter draws itself: as a bar in a notebook, and as a figure in a terminal.
type meter float64

func (m meter) MIMEBundle() map[string]any {
	return map[string]any{
		"text/html":  fmt.Sprintf(`<meter value="%g"></meter>`, m),
		"text/plain": fmt.Sprintf("%.0f%% full", 100*m),
	}
}

func ExampleShow() {
	display.Show(meter(0.75), []int{97, 98, 256})
	// Output:
	// 75% full
	// [97 98 256]
}

// A notebook shows one bar that grows. A terminal prints every state.
func ExampleUpdate() {
	for _, full := range []meter{0, 0.5, 1} {
		display.Update("dictionary", full)
	}
	// Output:
	// 0% full
	// 50% full
	// 100% full
}

func ExampleTextf() {
	display.Textf("%s shrinks to %d bytes.", "<notes>.txt", 812)
	// Output: <notes>.txt shrinks to 812 bytes.
}
