package display

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/internal/render/host"
)

func TestInteractShowsWhatTheFunctionReturns(t *testing.T) {
	type width uint8
	bits := Slider("bits", 9, 20, 12)
	for _, test := range []struct {
		fn      any
		control Control
		want    string
	}{
		{func(n width) any { return n + 1 }, bits, "13"},
		{func(x float64) float64 { return x / 8 }, bits, "1.5"},
		{func(v any) any { return v }, Choice("full", "reset", "freeze"), "reset"},
		{func(text []byte) int { return len(text) }, TextBox("text", "céu"), "4"},
		{func(on bool) { Show(on) }, Checkbox("best", true), "true"},
		{func(int) (string, error) { return "value", nil }, bits, "value"},
		{func(int) (string, error) { return "value", errors.New("failed") }, bits, "failed"},
		{func(int) error { return nil }, bits, ""},
	} {
		got := ""
		for _, m := range capture(t, func() { Interact(test.fn, test.control) })[1:] {
			got += m.Data[host.Plain].(string)
		}
		if got != test.want {
			t.Errorf("%T showed %q, want %q", test.fn, got, test.want)
		}
	}
}

func TestInteractRefusesWhatDoesNotFit(t *testing.T) {
	bits := Slider("bits", 9, 20, 12)
	for _, test := range []struct {
		fn       any
		controls []Control
		cause    string
	}{
		{nil, []Control{bits}, "must be a function"},
		{(func(int))(nil), []Control{bits}, "must be a function"},
		{func() {}, nil, "no control"},
		{func(...int) {}, []Control{bits}, "variadic"},
		{func(int, int) {}, []Control{bits}, "func(int, int) and the number of controls is 1"},
		{func(int) (a, b int) { return }, []Control{bits}, "a value and an error"},
		{func(string) {}, []Control{bits}, `control 1 ("bits"): its value is of type int, but the function's argument is of type string`},
		{func(int) {}, []Control{Choice("full", "reset")}, "its value is of type string"},
		{func(int8) {}, []Control{Slider("n", 0, 200, 0)}, "cannot hold the range"},
		{func(uint) {}, []Control{Slider("n", -1, 1, 0)}, "cannot hold the range"},
		{func(int) {}, []Control{Slider("n", 9, 20, 8)}, "8 is not in the range from 9 to 20"},
		{func(string) {}, []Control{Choice("full")}, "at least one option"},
		{func(int) {}, []Control{{}}, "not made by"},
	} {
		var failure any
		sent := capture(t, func() {
			defer func() { failure = recover() }()
			Interact(test.fn, test.controls...)
		})
		if !strings.Contains(fmt.Sprint(failure), test.cause) || len(sent) > 0 {
			t.Errorf("%T: %v after %d outputs, want %q and no output", test.fn, failure, len(sent), test.cause)
		}
	}
}
