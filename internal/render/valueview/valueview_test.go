package valueview

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"
)

type trieNode struct {
	code int
	next map[byte]*trieNode
}

type link struct{ next *link }

type panicky int

func (panicky) String() string { panic("why") }

func chain(length int) (head *link) {
	for range length {
		head = &link{head}
	}
	return head
}

func TestLine(t *testing.T) {
	ring := &link{}
	ring.next = ring
	var pointer any
	pointer = &pointer
	shared, seven := &link{}, 7
	for _, test := range []struct {
		value any
		want  string
	}{
		{nil, "nil"},
		{[]string{"a", " ", "", "\x1b"}, `{"a", " ", "", "\x1b"}`},
		{trieNode{1, map[byte]*trieNode{'b': {code: 2}, 0: nil}}, "{code: 1, next: {0: nil, 98 'b': &{code: 2, next: nil}}}"},
		{map[any]int{"b": 1, 10: 2, 9: 3, nil: 4}, `{nil: 4, 9: 3, 10: 2, "b": 1}`},
		{ring, "&{next: <cycle: *valueview.link>}"},
		{pointer, "&<cycle: *any>"},
		{[]*link{shared, shared}, "{&{next: nil}, &{next: nil}}"},
		{[256]*int{'a': &seven}, "{97: &7, …}"},
		{[][]byte{[]byte("céu"), {0, 1}}, `{[]byte("céu"), {0, 1}}`},
		{struct {
			d   time.Duration
			err error
			b   bytes.Buffer
		}{time.Second, errors.New("a\nb"), *bytes.NewBufferString("text")}, `{d: 1s, err: a\nb, b: text}`},
		{[]panicky{1}, "{%!v(PANIC=String method: why)}"},
		{"a" + strings.Repeat("é", 1000), `"a` + strings.Repeat("é", 29) + `"… (2,001 bytes)`},
		{make([]int, 1e6), "{" + strings.Repeat("0, ", 21) + "…}"},
	} {
		if got := Line(reflect.ValueOf(test.value), 60); got != test.want {
			t.Errorf("%T: got %s, want %s", test.value, got, test.want)
		}
	}
}

// outline returns a page's text, with its folds in brackets and its rows on lines of their own.
func outline(page string) string {
	page = regexp.MustCompile(`(?s)<style.*</style>|<span class="lzw-preview">.*?</span>`).ReplaceAllString(page, "")
	page = regexp.MustCompile(`<details[^>]*>`).ReplaceAllString(page, "[")
	page = strings.NewReplacer("</details>", "]", "<tr>", "\n", "</td>", "|", "</th>", "|", "<div>", "; ").Replace(page)
	return html.UnescapeString(strings.ReplaceAll(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(page, ""), "valueview.", ""))[2:]
}

func TestHTML(t *testing.T) {
	for _, test := range []struct {
		value any
		want  string
	}{
		{" ", `" "`},
		{[]int{1, 2}, "[]int (len 2) {1, 2}"},
		{&trieNode{0, map[byte]*trieNode{'a': {code: 1}}},
			"[*trieNode ; code: 0; [next: map[byte]*trieNode (len 1) ; 97 'a': *trieNode &{code: 1, next: nil}]]"},
		{[]*trieNode{{code: 1}, nil}, "[[]*trieNode (len 2) \n|code|next|\n0|1|nil|\n1|nil|]"},
		{map[string]string{"<script>": "<img>"}, `map[string]string (len 1) {"<script>": "<img>"}`},
	} {
		if page, ok := HTML(test.value); !ok || outline(page) != test.want || strings.Contains(page, "<script") {
			t.Errorf("%T: got %q, want %q", test.value, outline(page), test.want)
		}
	}
	for _, value := range []any{nil, 1.5, true, "two\nlines", time.Second, errors.New("e"), new(bytes.Buffer)} {
		if _, ok := HTML(value); ok {
			t.Errorf("%T has a rich form", value)
		}
	}
}

func TestLargeValuesAreCut(t *testing.T) {
	// Every level of this value is the same slice, so it has 100 to the power of 9 leaves.
	var wide any = 0
	for range 9 {
		level := make([]any, 100)
		for i := range level {
			level[i] = wide
		}
		wide = level
	}
	entries := map[int]string{}
	for i := range 1000 {
		entries[i] = fmt.Sprint(i)
	}
	for _, test := range []struct {
		value any
		note  string
	}{{wide, "…"}, {chain(1e5), "…"}, {entries, "… 900 more"}, {make([]trieNode, 1e5), "… 99,900 more"}, {[]string{strings.Repeat("x", 1e6)}, "(1,000,000 bytes)"}} {
		if page, _ := HTML(test.value); len(page) > 500_000 || !strings.Contains(page, test.note) {
			t.Errorf("%T takes %d bytes, and should say %q", test.value, len(page), test.note)
		}
	}
}

func TestIsEndless(t *testing.T) {
	list, table, ring := []any{nil}, map[int]any{}, &link{}
	list[0], table[0], ring.next = list, struct{ hidden any }{table}, ring
	row := []any{"a"}
	for want, values := range map[bool][]any{true: {list, &list, table}, false: {nil, ring, []any{row, row}, []any{&list}, (*link)(nil)}} {
		for i, value := range values {
			if IsEndless(value) != want {
				t.Errorf("value %d, a %T: want %t", i, value, want)
			}
		}
	}
}

func TestSize(t *testing.T) {
	big := make([]byte, 2e6, 3e6)
	ring := &struct {
		self any
		data [5e5]byte
	}{}
	ring.self = ring
	for _, test := range []struct {
		value any
		want  string
	}{
		{int32(1), "4 B"},
		{big, "len 2,000,000, 3 MB"},
		{[][]byte{big, big}, "len 2, 3 MB"},
		{map[int8]string{1: strings.Repeat("x", 1.25e6)}, "len 1, 1.25 MB"},
		{ring, "500 kB"},
	} {
		if got := Size(reflect.ValueOf(test.value)); got != test.want {
			t.Errorf("%T: got %s, want %s", test.value, got, test.want)
		}
	}
}
