package visible

import (
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func TestEscapes(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Bytes([]byte("olá 🙂\n\t\r")), `olá 🙂\n\t\r`},
		{Bytes([]byte("\x00\x1b[2J\x7f\xff\xc3")), `\x00\x1b[2J\x7f\xff\xc3`},
		{Bytes([]byte("a\u202eb\u00a0")), `a\u202eb\u00a0`},
		{Bytes([]byte(`\n`)), `\\n`},
		{String(`C:\new` + "\n"), `C:\new\n`},
		{Phrase([]byte(" a␣")), `␣a\u2423`},
		{Clip("ação!", 4), "açã…"},
		{Clip("ação", 4), "ação"},
		{Clip("a", 0), ""},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestIsText(t *testing.T) {
	for text, want := range map[string]bool{
		"":                         true,
		"plain\r\n\tlines\f":       true,
		"日本語のテキスト":                 true,
		"cora\xe7\xe3o em Latin-1": true,
		"BM\x00\x00\x00\x00":       false,
		"\xff\xfe\xfd\xfc":         false,
	} {
		if got := IsText([]byte(text)); got != want {
			t.Errorf("IsText(%q) = %v", text, got)
		}
	}
}

func FuzzBytesIsPrintableAndLosesNothing(f *testing.F) {
	f.Add([]byte("a\\\"\x00\xf0\x9f\U000e0001\ufffd"))
	f.Fuzz(func(t *testing.T, b []byte) {
		s := Bytes(b)
		if !utf8.ValidString(s) || strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsPrint(r) }) {
			t.Fatalf("%q is not printable", s)
		}
		back, err := strconv.Unquote(`"` + strings.ReplaceAll(s, `"`, `\"`) + `"`)
		if err != nil || back != string(b) {
			t.Fatalf("%q reads back as %q, %v", s, back, err)
		}
	})
}

func TestLinesKeepsOnlyNewlinesAndTabs(t *testing.T) {
	if got, want := Lines("a\x1b[2J\n\tb\r\n"), "a\\x1b[2J\n\tb\\r\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
