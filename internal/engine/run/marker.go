package run

import (
	"go/token"
	"reflect"
)

// A Site is a place in a function.
type Site struct {
	Func string
	Pos  token.Position
}

// A Marker holds the last site that a function has reached. All calls of the
// function share it with no synchronisation, which costs least. If several
// goroutines are in the function, a trace may name a line that another reached.
type Marker struct{ site *Site }

// NewMarker returns a marker at no site.
func NewMarker() *Marker { return &Marker{new(Site)} }

// Variable returns the variable that cells assign sites to, unless they run under the [RaceDetector].
func (m *Marker) Variable() reflect.Value { return reflect.ValueOf(&m.site).Elem() }

// Set moves the marker, unseen by the race detector.
//
//go:norace
func (m *Marker) Set(site *Site) { m.site = site }

// Site returns where the marker is, or nil if that is not known.
//
//go:norace
func (m *Marker) Site() *Site {
	if m == nil || m.site.Pos.Line == 0 {
		return nil
	}
	return m.site
}
