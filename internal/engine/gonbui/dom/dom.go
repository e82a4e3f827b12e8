// Package dom stands in for github.com/janpfeifer/gonb/gonbui/dom in our sessions.
// It has the calls that change the notebook's page, which code for GoNB's widgets uses.
//
// Each change is a script among the cell's outputs, so a saved notebook makes it again.
package dom

import (
	"fmt"

	"github.com/lzwlab/lzwlab/internal/engine/gonbui"
	"github.com/lzwlab/lzwlab/internal/render/fragment"
)

// A RelativePositionId says where InsertAdjacent puts its HTML.
type RelativePositionId string

// The positions: before or after the element, or inside it at its start or its end.
const (
	BeforeBegin RelativePositionId = "beforebegin"
	AfterBegin  RelativePositionId = "afterbegin"
	BeforeEnd   RelativePositionId = "beforeend"
	AfterEnd    RelativePositionId = "afterend"
)

// CreateTransientDiv shows an empty div element, and returns its ID.
func CreateTransientDiv() (htmlID string) {
	htmlID = gonbui.UniqueID()
	gonbui.DisplayHTMLF(`<div id="%s"></div>`, htmlID)
	return htmlID
}

// InsertAdjacent puts HTML next to an element, or inside it.
func InsertAdjacent(referenceID string, position RelativePositionId, html string) {
	gonbui.DisplayHTML(script(referenceID, fmt.Sprintf("e.insertAdjacentHTML(%s, %s)", fragment.JSON(position), fragment.JSON(html))))
}

// Append puts HTML at the end of an element.
func Append(parentHTMLID, html string) { InsertAdjacent(parentHTMLID, BeforeEnd, html) }

// SetInnerHtml replaces the content of an element with HTML.
func SetInnerHtml(htmlID, html string) { replace(htmlID, "e.innerHTML = "+fragment.JSON(html)) }

// SetInnerText replaces the content of an element with text.
func SetInnerText(htmlID, text string) { replace(htmlID, "e.innerText = "+fragment.JSON(text)) }

// Remove removes an element.
func Remove(htmlID string) { replace(htmlID, "e.remove()") }

// Persist does nothing here, since every change is saved with the notebook.
func Persist(htmlID string) {}

// TransientJavascript runs a script in the notebook's page, in place of the last one.
func TransientJavascript(js string) { gonbui.UpdateHTML("lzwlab-dom", "<script>"+js+"</script>") }

// replace runs a statement that makes the earlier ones for the same element needless.
func replace(htmlID, statement string) {
	gonbui.UpdateHTML("lzwlab-dom-"+htmlID, script(htmlID, statement))
}

// script returns a script that runs a statement with e as the element. The front
// end draws outputs in no fixed order, so the script waits a moment for the element.
func script(htmlID, statement string) string {
	return fmt.Sprintf(`<script>(function attempt(left) {
	const e = document.getElementById(%s);
	if (e) { %s } else if (left > 0) setTimeout(attempt, 50, left - 1);
})(40)</script>`, fragment.JSON(htmlID), statement)
}
