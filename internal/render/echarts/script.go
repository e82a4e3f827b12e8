package echarts

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"strings"

	"github.com/lzwlab/lzwlab/internal/base/visible"
)

// marker is the attribute of a fragment that draws with the library.
const marker = "data-lzwlab-echarts"

// Credit is a sentence for the foot of a page whose charts use the library.
const Credit = "Interactive charts use Apache ECharts, © The Apache Software Foundation, under the Apache License 2.0."

// Needed reports whether html holds a chart that draws with the library.
func Needed(html string) bool { return strings.Contains(html, " "+marker) }

// Script returns the HTML that supplies the library: [Inline] where [Copy]
// finds one, or else [Link], with the cause and the remedy on notices.
func Script(ctx context.Context, notices io.Writer) string {
	library, err := Copy(ctx, notices)
	if err == nil {
		return Inline(library)
	}
	fmt.Fprintf(notices, "lzwlab: no copy of ECharts (%s), so interactive charts will load it from the network.\n"+
		"lzwlab: for offline reports, save %s and set %s to its path.\n", visible.String(err.Error()), URL, copyVariable)
	return Link()
}

//go:generate go run ./gennotices notices.txt

// licenceNotices are what the licences of ECharts and its parts require in every copy.
//
//go:embed notices.txt
var licenceNotices string

// Inline returns a script element that holds library, a result of [Copy].
func Inline(library []byte) string {
	return "<script data-lzwlab-library>" + Code(library) + "</script>"
}

// Code returns the JavaScript that supplies library, a result of [Copy], with its licence notices.
//
// Where require.js is loaded, ECharts would register with it and define no
// global, so the names by which it finds a module loader are hidden.
func Code(library []byte) string {
	return "/*!\n" + licenceNotices + "*/\n" +
		`if (!window.echarts || window.echarts.version !== "` + Version + `") (function (define, exports, module) {` + string(library) +
		"\n}).call(window);\n" + `document.dispatchEvent(new Event("lzwlab-library"));`
}

// Absent is HTML that stands in for the library, so that charts stay pictures and do not try the CDN.
const Absent = "<script data-lzwlab-library></script>"

// Link returns the HTML that loads the library from a CDN, checked against its hash.
func Link() string {
	return "<script>" + hideLoader + `</script><script data-lzwlab-library async src="` + URL +
		`" integrity="` + Integrity + `" crossorigin="anonymous"></script>`
}

// hideLoader hides require.js from a linked library, and from no other script.
const hideLoader = `if (typeof define === "function" && define.amd) {
const amd = define.amd;
Object.defineProperty(define, "amd", {configurable: true,
get: () => document.currentScript?.hasAttribute("data-lzwlab-library") ? undefined : amd});
}`
