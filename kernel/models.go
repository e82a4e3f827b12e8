package kernel

import (
	"fmt"
	"maps"
	"math"
	"unicode/utf8"

	"github.com/lzwlab/lzwlab/internal/base/visible"
	"github.com/lzwlab/lzwlab/internal/render/host"
)

// This file knows the widget models of ipywidgets 8: their names and their attributes.

// A module is a JavaScript package of the front end that holds models and views.
type module struct{ name, version string }

var (
	baseModule     = module{"@jupyter-widgets/base", "2.0.0"}
	controlsModule = module{"@jupyter-widgets/controls", "2.0.0"}
	outputModule   = module{"@jupyter-widgets/output", "1.0.0"}
)

// state returns the state of a new widget of one of the module's models.
func (m module) state(model string, attributes object) object {
	state := object{
		"_model_module": m.name, "_model_module_version": m.version, "_model_name": model + "Model",
		"_view_module": m.name, "_view_module_version": m.version, "_view_name": model + "View",
	}
	maps.Copy(state, attributes)
	return state
}

// controlState returns the state of the widget that shows a control.
func controlState(c host.Control) object {
	state := object{"description": visible.String(c.Label), valueAttribute(c): c.Value}
	model := "Checkbox"
	switch c.Kind {
	case host.Slider:
		model, state["min"], state["max"], state["step"] = "IntSlider", c.Min, c.Max, 1
	case host.Choice:
		labels := []string{}
		for _, option := range c.Options {
			labels = append(labels, visible.String(option))
		}
		model, state["_options_labels"] = "Dropdown", labels
	case host.TextBox:
		model = "Text"
	case host.Button:
		model = "Button"
		delete(state, valueAttribute(c))
	}
	return controlsModule.state(model, state)
}

// valueAttribute returns the name of the attribute that holds a control's value.
func valueAttribute(c host.Control) string {
	if c.Kind == host.Choice {
		return "index"
	}
	return "value"
}

// parseValue returns the value for a control that a front end has sent, and
// reports whether the control can have it. A slider stops at its ends.
func parseValue(c host.Control, sent any) (value any, ok bool) {
	switch sent := sent.(type) {
	case float64:
		switch {
		case c.Kind == host.Choice:
			return int(sent), sent >= 0 && sent < float64(len(c.Options))
		case sent <= float64(c.Min):
			return c.Min, c.Kind == host.Slider
		case sent >= float64(c.Max):
			return c.Max, c.Kind == host.Slider
		}
		return int(math.Round(sent)), c.Kind == host.Slider
	case string:
		return sent, c.Kind == host.TextBox
	case bool:
		return sent, c.Kind == host.Checkbox
	}
	return nil, false
}

// alignedStates returns a style and a layout with which controls line up, and show their whole labels.
func alignedStates(controls []host.Control) (style, layout object) {
	longest := 0
	for _, c := range controls {
		longest = max(longest, utf8.RuneCountInString(visible.String(c.Label)))
	}
	width := fmt.Sprintf("%dch", min(longest+2, 50))
	style = controlsModule.state("DescriptionStyle", object{
		"_view_module": baseModule.name, "_view_module_version": baseModule.version, "_view_name": "StyleView",
		"description_width": width,
	})
	return style, baseModule.state("Layout", object{"width": "calc(" + width + " + 22em)", "max_width": "98%"})
}
