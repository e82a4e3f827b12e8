package stats

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/sample"
)

func TestFoldersAndMissingFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"d/b é.txt", "d/a/empty", "d/.git/x", "d/.hidden", "none/.hidden"} {
		mustSucceed(t, os.MkdirAll(filepath.Dir(name), 0o777))
		mustSucceed(t, os.WriteFile(name, bytes.TrimSuffix([]byte(name), []byte("d/a/empty")), 0o666))
	}
	ins := Files("d", "missing", "none", "d/.hidden", "")
	var names []string
	for _, in := range ins {
		names = append(names, filepath.ToSlash(in.Name))
	}
	if want := []string{"d/a/empty", "d/b é.txt", "missing", "none", "d/.hidden", ""}; !slices.Equal(names, want) {
		t.Fatalf("got %q", names)
	}
	if len(ins.Usable()) != 2 || ins[0].Err != nil || !errors.Is(ins.Err(), fs.ErrNotExist) {
		t.Errorf("got\n%v", ins)
	}
	wantError(t, ins[3].Err, "none: the folder holds no files")
	wantError(t, File("d").Err, "is a folder")
	if len(Files().Or(Text("a"))) != 1 || Files("missing").Or(Text("a")).Err() == nil {
		t.Error("a fallback must stand in for no files, and never for a missing one")
	}
}

func TestLargeFileGivesASampleWithANote(t *testing.T) {
	data := sample.Noise(3_000_007, 1)
	path := filepath.Join(t.TempDir(), "large")
	mustSucceed(t, os.WriteFile(path, data, 0o666))
	in := Load(1_100_003, path)[0]
	if in.Note != "A sample: 1,100,003 of its 3,000,007 bytes, in 8 evenly spaced pieces." || in.Size != 3_000_007 || len(in.Data) != 1_100_003 {
		t.Errorf("got %v", in)
	}
	if !bytes.HasPrefix(in.Data, data[:1000]) || !bytes.Contains(in.Data[1_000_000:], data[len(data)-1000:len(data)-maxPieces]) {
		t.Error("the sample does not reach both ends")
	}
	if !bytes.Equal(in.Data, Bytes("", data).Sampled(1_100_003).Data) {
		t.Error("a file and its bytes are sampled differently")
	}
	if whole := Load(len(data), path)[0]; whole.Note != "" || !bytes.Equal(whole.Data, data) {
		t.Errorf("a file of the limit's size gives %v", whole)
	}
	small := Load(2000, path)[0]
	var cfg lzw.Config
	for _, r := range []result{Measure(small, cfg), Compare(small), TimelineOf(small, cfg), TraceOf(small, cfg), DictionaryOf(small, cfg), EntropyOf(small), Recommend(small)} {
		if !strings.Contains(r.MIMEBundle()["text/html"].(string), "the first 2,000 of its 3,000,007 bytes") {
			t.Errorf("%T does not state the sample", r)
		}
	}
}

func TestLongStream(t *testing.T) {
	if in := Read("pipe", strings.NewReader("abcdef"), 4); string(in.Data) != "abcd" || in.Size != -1 || in.Note == "" {
		t.Errorf("got %#v", in)
	}
}

func TestFilesShareTheMemory(t *testing.T) {
	ins := Inputs{{Size: 10}, {Size: 1000}, {Size: 400}}
	if tight, ample := limitPerInput(310, 500, ins), limitPerInput(910, 500, ins); tight != 150 || ample != 500 {
		t.Errorf("the shares are %d and %d", tight, ample)
	}
}
