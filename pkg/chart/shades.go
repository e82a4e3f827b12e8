package chart

import (
	"fmt"
	"image/color"
	"math"
	"strings"
)

// The colours of a cost map run from blue at no cost, through clear, to orange. They are
// translucent, so that text stays readable on them in a light or a dark page.
const (
	shadeCount = 25
	middling   = 4.0  // the bits per byte that have no colour
	dearest    = 12.0 // and those that have the strongest
)

// shade returns the index of the colour of a cost in bits per byte.
func shade(cost float64) uint8 {
	const half = shadeCount / 2
	if cost < middling {
		return uint8(math.Round(half * max(cost, 0) / middling))
	}
	return uint8(math.Round(half + half*min((cost-middling)/(dearest-middling), 1)))
}

func shades() color.Palette {
	const half = shadeCount / 2
	palette := make(color.Palette, shadeCount)
	for i := range palette {
		palette[i] = color.NRGBA{0x1f, 0x83, 0xd4, uint8(170 * (half - min(i, half)) / half)}
		if i > half {
			strength := float64(i-half) / half
			palette[i] = color.NRGBA{0xe6, uint8(0x9f - 0x50*strength), 0, uint8(190 * math.Pow(strength, 0.7))}
		}
	}
	return palette
}

func cssColour(c color.Color) string {
	n := color.NRGBAModel.Convert(c).(color.NRGBA)
	return fmt.Sprintf("#%02x%02x%02x%02x", n.R, n.G, n.B, n.A)
}

func shadeStyle() string {
	var style strings.Builder
	for i, c := range shades() {
		fmt.Fprintf(&style, ".lzw-costs .c%d { background: %s; }\n", i, cssColour(c))
	}
	return style.String()
}

// legend returns the key to the colours, whose costs are multiplied by stretch.
func legend(unit string, stretch float64) string {
	var stops []string
	for _, c := range shades() {
		stops = append(stops, cssColour(c))
	}
	var ticks string
	for _, cost := range []float64{0, middling / 2, middling, (middling + dearest) / 2, dearest} {
		ticks += "<span>" + figure(cost*stretch) + "</span>"
	}
	return `<div class="lzw-legend lzw-note"><span>` + unit + `</span><div style="--shades:` + strings.Join(stops, ",") + `">` + ticks + "</div></div>"
}
