package stats

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

func TestMustStopsAtAnInputThatCannotBeMeasured(t *testing.T) {
	if in := FileOrSample("", "csv", 100).Must(); in.Name != "csv" || len(in.Data) != 100 {
		t.Errorf("with no path, got %v", in)
	}
	for want, in := range map[string]Input{
		"gone.txt":      FileOrSample(filepath.Join(t.TempDir(), "gone.txt"), "csv", 100),
		"none is empty": Bytes("none", nil),
		"the text is":   Text(""),
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("the panic is %s, want %s", got, want)
				}
			}()
			in.Must()
		}()
	}
}

func TestWithinSamplesOnlyTheLargeInputs(t *testing.T) {
	ins := Inputs{Sample("prose", 900), Sample("csv", 100), Sample("lorem", 500)}
	for total, want := range map[int][]int{1500: {900, 100, 500}, 1200: {600, 100, 500}, 700: {300, 100, 300}} {
		for i, in := range ins.Within(total) {
			if sampled := want[i] < len(ins[i].Data); len(in.Data) != want[i] || (in.Note != "") != sampled || in.Size != ins[i].Size {
				t.Errorf("within %d, %s has %d of %d bytes and the note %q; want %d", total, in.Name, len(in.Data), in.Size, in.Note, want[i])
			}
		}
	}
}
