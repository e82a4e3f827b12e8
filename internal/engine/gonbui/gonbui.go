// Package gonbui stands in for github.com/janpfeifer/gonb/gonbui in our
// sessions, so that notebooks written for GoNB show their output here. It has
// that package's display and input calls, under the same names and signatures.
package gonbui

import (
	"crypto/rand"
	"fmt"
	"image"

	"github.com/lzwlab/lzwlab/internal/render/host"
	"github.com/lzwlab/lzwlab/pkg/display"
)

// IsNotebook reports that there is a host to show output, as there always is here.
var IsNotebook = true

// DisplayHTML shows a fragment of HTML.
func DisplayHTML(html string) { display.HTML(html) }

// DisplayHtml is another name for DisplayHTML.
func DisplayHtml(html string) { DisplayHTML(html) }

// DisplayHTMLF shows HTML formatted as by fmt.Sprintf.
func DisplayHTMLF(format string, args ...any) { DisplayHTML(fmt.Sprintf(format, args...)) }

// DisplayHtmlf is another name for DisplayHTMLF.
func DisplayHtmlf(format string, args ...any) { DisplayHTMLF(format, args...) }

// DisplayMarkdown shows formatted text.
func DisplayMarkdown(markdown string) { display.Markdown(markdown) }

// DisplayPNG shows the content of a PNG file.
func DisplayPNG(png []byte) { display.PNG(png) }

// DisplayPng is another name for DisplayPNG.
func DisplayPng(png []byte) { DisplayPNG(png) }

// DisplaySVG shows the content of an SVG file.
func DisplaySVG(svg string) {
	// GoNB puts the drawing in the page as HTML, where it may use the page's styles.
	data := host.Drawing(svg)
	data[host.HTML] = "<div>" + svg + "</div>"
	host.Send(host.Message{Data: data})
}

// DisplaySvg is another name for DisplaySVG.
func DisplaySvg(svg string) { DisplaySVG(svg) }

// DisplayImage shows a picture.
func DisplayImage(img image.Image) error {
	data, err := host.Image(img)
	if err == nil {
		host.Send(host.Message{Data: data})
	}
	return err
}

// EmbedImageAsPNGSrc returns the picture as a URL for the src of an img element.
func EmbedImageAsPNGSrc(img image.Image) (string, error) {
	data, err := host.Image(img)
	if err != nil {
		return "", err
	}
	return fmt.Sprint("data:image/png;base64,", data[host.PNG]), nil
}

// ScriptJavascript runs a script in the notebook's page.
func ScriptJavascript(js string) { DisplayHTML("<script>" + js + "</script>") }

// UpdateHTML shows HTML under the name id, in place of what had that name.
func UpdateHTML(id, html string) { display.Update(id, bundle{host.HTML: html}) }

// UpdateHtml is another name for UpdateHTML.
func UpdateHtml(id, html string) { UpdateHTML(id, html) }

// UpdateMarkdown shows formatted text under the name id, in place of what had that name.
func UpdateMarkdown(id, markdown string) {
	display.Update(id, bundle{host.Markdown: markdown, host.Plain: markdown})
}

// UniqueID returns a fresh name for UpdateHTML, UpdateMarkdown or an HTML element.
func UniqueID() string { return "id" + rand.Text()[:12] }

// UniqueId is another name for UniqueID.
func UniqueId() string { return UniqueID() }

// RequestInput sets the prompt of the input box that opens when the cell next
// reads its standard input. Jupyter hides a password as it is typed.
func RequestInput(prompt string, password bool) { host.Prompt(prompt, password) }

// Sync waits until the host has all output.
func Sync() { display.Sync() }

// Open connects to the host, which here takes no work.
func Open() error { return nil }

// Error returns what has gone wrong with the connection to the host: here, nothing.
func Error() error { return nil }

type bundle map[string]any

func (b bundle) MIMEBundle() map[string]any { return b }
