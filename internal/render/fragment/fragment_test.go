package fragment

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestIDsDifferAndAreIdentifiers(t *testing.T) {
	id := regexp.MustCompile(`id="([^"]*)"`)
	a, b := id.FindStringSubmatch(View{}.HTML())[1], id.FindStringSubmatch(View{}.HTML())[1]
	if a == b || !regexp.MustCompile(`^\w+$`).MatchString(a) {
		t.Errorf("ids %q and %q", a, b)
	}
}

func TestAViewWithNoArgumentRunsNoScript(t *testing.T) {
	if page := (View{Scripts: []string{"x()"}}).HTML(); strings.Contains(page, "<script") {
		t.Error(page)
	}
}

func TestJSONCannotEndItsScript(t *testing.T) {
	if got := JSON("</script><!--\u2028"); strings.ContainsAny(got, "<\u2028") {
		t.Errorf("got %s", got)
	}
	if got := JSON(math.NaN()); got != "null" {
		t.Errorf("NaN gives %s", got)
	}
}

func TestFailureIsText(t *testing.T) {
	bundle := Failure("no <b>file</b>")
	if !strings.Contains(bundle["text/html"].(string), "no &lt;b&gt;file") || bundle["text/plain"] != "no <b>file</b>" {
		t.Error(bundle)
	}
}

func TestPageHoldsEachAssetOnce(t *testing.T) {
	var page Page
	var all string
	for _, script := range []string{"one()", "two()", "one()"} {
		all += page.Add(View{Kind: "k", Styles: []string{".own{}"}, Scripts: []string{script}, Body: "BODY", Argument: "1"}.HTML())
	}
	for text, want := range map[string]int{"one()": 1, "two()": 1, ".own{}": 1, "lzwlab.mount = ": 1, "BODY": 3, "lzwlab.mount(": 3} {
		if got := strings.Count(all, text); got != want {
			t.Errorf("%q stands %d times, want %d", text, got, want)
		}
	}
}

func TestTableShowsAnyBytesAsText(t *testing.T) {
	table := &Table{Title: "<i>", Head: []string{"a\tb", "n"}, Rows: [][]string{{"<u>\xff\x1b", "1"}}}
	if page := table.HTML(); !strings.Contains(page, `&lt;u&gt;\xff\x1b`) || strings.Contains(page, "<i>") {
		t.Error(page)
	}
	if got, want := table.Text(), "<i>\n"+`a\tb         n`+"\n"+`<u>\xff\x1b  1`; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestLongTableKeepsItsEndsAndSaysSo(t *testing.T) {
	table := &Table{Head: []string{"n"}}
	for i := range 1000 {
		table.Rows = append(table.Rows, []string{strconv.Itoa(i)})
	}
	page := table.HTML()
	if n := strings.Count(page, "<td>"); n != maxHTMLRows {
		t.Errorf("%d rows", n)
	}
	for _, want := range []string{"<td>0<", "<td>999<", "200 of 1000 rows"} {
		if !strings.Contains(page, want) {
			t.Errorf("the table lacks %q", want)
		}
	}
}
