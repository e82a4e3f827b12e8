package kernel

import (
	"crypto/rand"
	"slices"
	"time"

	"github.com/lzwlab/lzwlab/internal/render/host"
)

// runGap is the pause between two cells that makes them two actions of the user's, not one "run all".
const runGap = 150 * time.Millisecond

// A library keeps one copy of ECharts among a notebook's outputs.
//
// A kernel is never told that outputs were cleared or the page
// reloaded. So each action of the user's that draws a chart brings a fresh copy,
// and empties the output that held the last one, if that is still there.
type library struct {
	display func(id string, data object, replace bool)
	script  func() object

	id      string // of the display that last held the copy; empty before the first chart
	carrier string // the cell of that display
	sure    bool   // nothing can have removed the copy since it was sent
	owed    bool   // the copy is known to be gone

	cell  string    // the running one
	sent  bool      // since it began
	ended time.Time // of the cell before
}

func (l *library) begin(from origin) {
	l.cell, l.sent = from.cell, false
	if from.interactive && time.Since(l.ended) > runGap {
		l.sure = false
	}
	l.cleared()
	if l.id != "" && slices.Contains(from.deleted, l.carrier) {
		l.sure, l.owed = false, true
	}
}

// cleared notes that the running cell has lost its outputs.
func (l *library) cleared() {
	if l.id != "" && l.carrier == l.cell {
		l.sure, l.owed = false, true
	}
}

// supply makes sure of the copy, if data is about to need it.
func (l *library) supply(data object) {
	// An animation that clears its cell for every frame would cost a copy a
	// frame. The page still has the library, so the copy can wait for the end.
	if host.NeedsLibrary(data) && !l.sure && !l.sent {
		l.send()
	}
}

// end restores a lost copy even if the cell drew no chart, since other cells' charts rely on it.
func (l *library) end() {
	if l.owed {
		l.send()
	}
	l.ended = time.Now()
}

func (l *library) send() {
	old := l.id
	l.id, l.carrier = "lzwlab-echarts-"+rand.Text(), l.cell
	l.sure, l.owed, l.sent = true, false, true
	l.display(l.id, l.script(), false)
	if old != "" {
		l.display(old, host.Nothing(), true)
	}
}
