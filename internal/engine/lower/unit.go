package lower

import (
	"go/token"
	"go/types"
	"reflect"
	"strconv"

	yaegi "github.com/traefik/yaegi/interp"

	"github.com/lzwlab/lzwlab/internal/engine/rtype"
)

// A unit is the lowered form of one cell, while it is being made.
type unit struct {
	cell *Cell
	pos  token.Pos // of what is being lowered, for a refusal

	work      []func() // to do before linking
	last      []func() // to do after the work, when all types have their methods
	changes   []func() // to the compiler, once the cell has compiled
	undefined []func() // definitions of declared types
	newTypes  []string // keys
	resolved  map[types.Type]reflect.Type
	visited   map[string]bool // keys of named types
	routines  map[*slot]*routine

	// The lowered functions, each after those that it calls directly. Each is
	// a file of its own, because a panic costs yaegi a walk of the whole file.
	files   []loweredFile
	symbols map[string]reflect.Value
	names   map[any]string // of symbols that are bound once
	fills   map[string]*slot
	markers markers
	serial  int
}

type loweredFile struct {
	text string
	pos  token.Pos
}

func newUnit(cell *Cell) *unit {
	return &unit{
		cell:     cell,
		resolved: map[types.Type]reflect.Type{},
		visited:  map[string]bool{},
		routines: map[*slot]*routine{},
		symbols:  map[string]reflect.Value{},
		names:    map[any]string{},
		fills:    map[string]*slot{},
		markers:  markers{},
	}
}

// fresh returns a name that nothing else in the unit has.
func (u *unit) fresh(prefix string) string {
	u.serial++
	return prefix + strconv.Itoa(u.serial)
}

// bind gives lowered code a name for v. Yaegi takes it for a constant, and
// copies it at compile time wherever it is assigned or passed. A nil pointer
// stands for the type that it points to.
func (u *unit) bind(v reflect.Value) string {
	name := u.fresh("K")
	u.symbols[name] = v
	return name
}

// bindOnce is bind for values that have an identity.
func (u *unit) bindOnce(id any, value func() reflect.Value) string {
	name, ok := u.names[id]
	if !ok {
		name = u.bind(value())
		u.names[id] = name
	}
	return name
}

// typeName returns the name of a plain type in lowered code.
func (u *unit) typeName(t reflect.Type) string {
	if t.Kind() <= reflect.Complex128 || t.Kind() == reflect.String {
		return t.String()
	}
	return u.bindOnce(t, func() reflect.Value { return reflect.Zero(reflect.PointerTo(t)) })
}

// link compiles the lowered functions with yaegi, and arranges for them to fill their slots.
func (c *Compiler) link() {
	if len(c.files) == 0 {
		return
	}
	in := yaegi.New(yaegi.Options{Stderr: c.markers})
	must(in.Use(yaegi.Exports{"unit/unit": c.symbols, "github.com/traefik/yaegi/hooks": {"convert": reflect.ValueOf(converter)}}))
	header := "package main\nimport . \"unit\"\n"
	for _, file := range c.files {
		c.pos = file.pos
		program, err := in.Compile(header + file.text)
		must(err)
		_, err = in.Execute(program)
		must(err)
		header = "package main\n"
	}
	functions := in.Symbols("main")["main"]
	for name, s := range c.fills {
		body := rtype.BodyOf(functions[name])
		c.changes = append(c.changes, func() { s.body.Store(&body) })
	}
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
