package rtype

import (
	"reflect"
	"sync"
	"sync/atomic"
)

// Versions is the versions of one declared type that differ only in their
// methods. The runtime remembers what a type implements, so a type that gains a
// method has to be made again. Values of all its versions count as one type.
type Versions struct{ newest atomic.Value }

var (
	versionsOf sync.Map // from reflect.Type to *Versions
	revision   atomic.Uint32
)

// Add records that t is one of the versions, and whether it is the newest. The first always is.
func (v *Versions) Add(t reflect.Type, newest bool) {
	old := v.newest.Load()
	if old == nil || newest {
		v.newest.Store(t)
	}
	versionsOf.Store(t, v)
	if old != nil && old != t {
		revision.Add(1)
	}
}

// Revision changes whenever the results of [Newest] may have.
func Revision() uint32 { return revision.Load() }

// Newest returns the latest version of a type, or of what it points to.
func Newest(t reflect.Type) reflect.Type {
	if v, ok := versionsOf.Load(t); ok {
		return v.(*Versions).newest.Load().(reflect.Type)
	}
	if t.Kind() == reflect.Pointer && t.Name() == "" {
		if elem := Newest(t.Elem()); elem != t.Elem() {
			return reflect.PointerTo(elem)
		}
	}
	return t
}

// Match decides the assertion of a value of type have to the type want. It
// returns the type that the value then has, or nil if the assertion fails.
func Match(have, want reflect.Type) reflect.Type {
	switch newest := Newest(have); {
	case want.Kind() != reflect.Interface:
		if newest == Newest(want) {
			return want
		}
	case newest.Implements(want):
		return newest
	case have.Implements(want): // the value is older than the removal of a method
		return have
	}
	return nil
}
