package echarts

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lzwlab/lzwlab/internal/render/fragment"
)

// seriesTable lists the data of any chart, a row for each point.
func seriesTable(option map[string]any) *fragment.Table {
	table := &fragment.Table{Title: cell(field(option["title"], "text")), Head: []string{"series", "point", "value"}}
	var categories []any
	for _, axis := range slices.Concat(list(option["xAxis"]), list(option["yAxis"])) {
		if categories == nil {
			categories = list(field(axis, "data"))
		}
	}
	add := func(name any, points []any) {
		for i, point := range points {
			label := strconv.Itoa(i + 1)
			if own := cell(field(point, "name")); own != "" {
				label = own
			} else if i < len(categories) {
				label = cell(categories[i])
			}
			table.Rows = append(table.Rows, []string{cell(name), label, cell(point)})
		}
	}
	for _, series := range list(option["series"]) {
		add(field(series, "name"), list(field(series, "data")))
	}
	for _, set := range list(option["dataset"]) {
		add("dataset", list(field(set, "source")))
	}
	return table
}

// list returns an option that may be one value or several as a list.
func list(v any) []any {
	if items, ok := v.([]any); ok || v == nil {
		return items
	}
	return []any{v}
}

func field(v any, name string) any {
	object, _ := v.(map[string]any)
	return object[name]
}

// cell writes a point, a category or a name as text.
func cell(v any) string {
	var parts []string
	switch v := v.(type) {
	case nil:
		return ""
	case []any:
		for _, item := range v {
			parts = append(parts, cell(item))
		}
	case map[string]any:
		if value, ok := v["value"]; ok {
			return cell(value)
		}
		for _, key := range slices.Sorted(maps.Keys(v)) {
			parts = append(parts, key+": "+cell(v[key]))
		}
	default:
		return fmt.Sprint(v)
	}
	return strings.Join(parts, ", ")
}
