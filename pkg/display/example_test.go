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

// Jupyter shows a slider and a list. A terminal shows the first state.
func ExampleInteract() {
	display.Interact(func(bits int, full string) any {
		return fmt.Sprintf("%d entries, and then %s", 1<<bits, full)
	}, display.Slider("max bits", 9, 20, 12), display.Choice("full", "reset", "freeze"))
	// Output:
	// Shown with max bits = 12, full = reset. To get the controls, run this in Jupyter on the lzwlab kernel, with ipywidgets installed (pip install ipywidgets).
	// 4096 entries, and then reset
}
