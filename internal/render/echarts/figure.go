package echarts

import (
	_ "embed"
	"fmt"
	"html"
	"reflect"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/components"
	"github.com/go-echarts/go-echarts/v2/render"

	"github.com/lzwlab/lzwlab/internal/render/fragment"
)

//go:embed draw.js
var drawJS string

// Palette returns the colours of series, in order. They are Okabe and Ito's,
// which readers with any common colour blindness can tell apart, with grey for
// black and a darker yellow so that each shows on both light and dark pages.
func Palette() []string {
	return []string{"#1f83c4", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#8a8a8a", "#b8ad1e"}
}

// A Chart is any chart of go-echarts.
type Chart interface {
	Validate()
	JSON() map[string]any
}

// A Figure is a chart with what stands around it in a page.
type Figure struct {
	Chart Chart
	// Table is shown where no script runs. If nil, it is made from the series.
	Table *fragment.Table
	// Layout holds scripts that set lzwlab.layout, a function that adapts the
	// options to the width and theme each time they are drawn. It is given Data.
	Layout []string
	Data   any
}

// Bundle returns the MIME bundle of v, if v is a chart or a page of go-echarts.
func Bundle(v any) (map[string]any, bool) {
	if value := reflect.ValueOf(v); value.Kind() == reflect.Pointer && value.IsNil() {
		return nil, false
	}
	switch v := v.(type) {
	case Chart:
		return Figure{Chart: v}.MIMEBundle(), true
	case *components.Page:
		var page, text []string
		for _, c := range v.Charts {
			if bundle, ok := Bundle(c); ok {
				page = append(page, fmt.Sprint(bundle["text/html"]))
				text = append(text, fmt.Sprint(bundle["text/plain"]))
			}
		}
		return fragment.Bundle(strings.Join(page, "\n"), strings.Join(text, "\n\n")), true
	}
	return nil, false
}

// MIMEBundle returns the figure as an HTML fragment, and its table as text.
func (f Figure) MIMEBundle() map[string]any {
	base := configuration(f.Chart)
	if base == nil || base.Renderer == nil {
		return fragment.Failure("chart: make a chart with one of go-echarts' constructors, such as charts.NewLine")
	}
	f.Chart.Validate()
	simple, err := simplify(reflect.ValueOf(f.Chart.JSON()), "option", 0)
	if err != nil {
		return fragment.Failure("chart: " + err.Error())
	}
	option, _ := simple.(map[string]any)
	if fmt.Sprint(base.Colors) == fmt.Sprint(charts.NewLine().Colors) {
		option["color"], _ = simplify(reflect.ValueOf(Palette()), "", 0)
	}
	table := f.Table
	if table == nil {
		table = seriesTable(option)
	}
	if name := extension(option); name != "" {
		table.Note = "A " + name + " chart needs an extension of ECharts that lzwlab does not carry. This is its data."
		return fragment.Bundle(fragment.View{Kind: "table", Body: table.HTML()}.HTML(), table.Text())
	}
	data, err := simplify(reflect.ValueOf(f.Data), "", 0)
	if err != nil {
		return fragment.Failure("chart: " + err.Error())
	}
	var spec strings.Builder
	writeJS(&spec, map[string]any{
		"option": option, "data": data, "setup": setup(base), "height": base.Initialization.Height,
		"renderer": base.Initialization.Renderer, "dark": base.Theme == "dark",
		"library": map[string]any{"url": URL, "integrity": Integrity, "prepare": code("() => {" + hideLoader + "}")},
	})
	view := fragment.View{
		Kind:       "chart",
		Attributes: marker,
		Scripts:    append([]string{drawJS}, f.Layout...),
		Body: `<div class="lzw-plot" role="img" aria-label="` + html.EscapeString(table.Title) + `"></div>` +
			`<details class="lzw-data" open><summary>Data</summary>` + table.HTML() + `</details>`,
		Argument: spec.String(),
	}
	return fragment.Bundle(view.HTML(), table.Text())
}

// configuration returns the part that every chart of go-echarts embeds.
func configuration(c Chart) *charts.BaseConfiguration {
	v := reflect.Indirect(reflect.ValueOf(c))
	if v.Kind() != reflect.Struct {
		return nil
	}
	field, ok := v.Type().FieldByName("BaseConfiguration")
	if !ok {
		return nil
	}
	v, err := v.FieldByIndexErr(field.Index)
	if err != nil || !v.CanAddr() {
		return nil
	}
	base, _ := v.Addr().Interface().(*charts.BaseConfiguration)
	return base
}

// setup returns a function that adds the author's listeners and scripts to the
// drawn chart, or nil if there are none.
func setup(base *charts.BaseConfiguration) any {
	var body strings.Builder
	for _, l := range base.EventListeners {
		body.WriteString("chart.on(")
		writeJS(&body, l.EventName)
		if l.Query != "" {
			fmt.Fprintf(&body, ", %s", l.Query)
		}
		fmt.Fprintf(&body, ", %s);\n", l.Handler)
	}
	for _, script := range base.Fns {
		fmt.Fprintf(&body, "%s;\n", script)
	}
	if body.Len() == 0 {
		return nil
	}
	names := strings.NewReplacer(codeMarker, "", render.EchartsInstancePlaceholder, "chart",
		render.EchartsInstancePrefix+base.ChartID, "chart")
	return code("chart => {" + names.Replace(body.String()) + "}")
}

// extension names the first kind of series that plain ECharts cannot draw.
func extension(option map[string]any) string {
	if option["geo"] != nil {
		return "geo"
	}
	for _, series := range list(option["series"]) {
		kind, _ := field(series, "type").(string)
		if strings.HasSuffix(kind, "3D") || kind == "surface" || kind == "map" || kind == "wordCloud" || kind == "liquidFill" {
			return kind
		}
	}
	return ""
}
