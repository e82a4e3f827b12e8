package echarts

import (
	"math"
	"strings"
	"testing"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/components"
	"github.com/go-echarts/go-echarts/v2/opts"
)

func bar(title string, values ...any) *charts.Bar {
	c := charts.NewBar()
	c.SetGlobalOptions(charts.WithTitleOpts(opts.Title{Title: title}))
	var data []opts.BarData
	for _, v := range values {
		data = append(data, opts.BarData{Value: v})
	}
	return c.SetXAxis([]string{"a", "b", "c"}).AddSeries("s", data)
}

func drawn(t *testing.T, v any) (page, text string) {
	t.Helper()
	bundle, ok := Bundle(v)
	if !ok {
		t.Fatalf("a %T has no bundle", v)
	}
	return bundle["text/html"].(string), bundle["text/plain"].(string)
}

func TestNaNIsAGap(t *testing.T) {
	page, text := drawn(t, bar("t", 1.5, math.NaN(), math.Inf(1)))
	if want := `[{"value":1.5},{"value":null},{"value":null}]`; !strings.Contains(page, want) {
		t.Errorf("the page lacks %s", want)
	}
	if !Needed(page) || !strings.Contains(text, "1.5") {
		t.Errorf("needs ECharts: %v; text: %s", Needed(page), text)
	}
}

func TestOnlyOptionsThatTakeCodeGetIt(t *testing.T) {
	c := bar("__f__title()__f__", 1)
	c.SetGlobalOptions(charts.WithTooltipOpts(opts.Tooltip{Formatter: opts.FuncOpts("function () { return 1 }")}))
	page, _ := drawn(t, c)
	for _, want := range []string{`"text":"__f__title()__f__"`, `"formatter":function () { return 1 }`} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}

func TestTitleCannotEndTheScript(t *testing.T) {
	if page, _ := drawn(t, bar("</script><b>", 1)); strings.Contains(page, "<b>") {
		t.Error("the title is markup")
	}
}

func TestWhatCannotBeDrawnSaysWhy(t *testing.T) {
	cloud := charts.NewWordCloud().AddSeries("words", []opts.WordCloudData{{Name: "lzw", Value: 3}})
	for want, v := range map[string]any{"constructors": new(charts.Bar), "chan int": bar("t", make(chan int)), "needs an extension": cloud} {
		if page, text := drawn(t, v); !strings.Contains(text, want) || Needed(page) {
			t.Errorf("got %q, want %q and no need of ECharts", text, want)
		}
	}
	for _, v := range []any{nil, 3, (*charts.Bar)(nil)} {
		if _, ok := Bundle(v); ok {
			t.Errorf("%#v has a bundle", v)
		}
	}
}

func TestAThemeIsAppliedOrGetsANotice(t *testing.T) {
	for theme, wantNotice := range map[string]bool{"": false, "white": false, "dark": false, "macarons": true, "<b>": true} {
		c := bar("t", 1)
		c.SetGlobalOptions(charts.WithInitializationOpts(opts.Initialization{Theme: theme}), charts.WithColorsOpts(opts.Colors{"#123456"}))
		page, text := drawn(t, c)
		if strings.Contains(page, "is not applied") != wantNotice || strings.Contains(text, "is not applied") != wantNotice || strings.Contains(page, "<b>") {
			t.Errorf("theme %q: %s", theme, text)
		}
		if !strings.Contains(page, `"color":["#123456"`) {
			t.Errorf("theme %q loses the author's colours", theme)
		}
	}
}

func TestPageOfChartsShowsEach(t *testing.T) {
	page, _ := drawn(t, components.NewPage().AddCharts(bar("one", 1), bar("two", 2)))
	if n := strings.Count(page, " "+marker); n != 2 {
		t.Errorf("%d charts", n)
	}
}
