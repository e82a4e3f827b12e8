package lower

import (
	"go/ast"
	"go/constant"
	"go/types"
	"reflect"
	"slices"
)

// A composite literal starts as a copy of a template that holds its constant
// parts, so that a table of data costs no code. The rest is then assigned.

func (f *function) literal(e *ast.CompositeLit) value {
	t := f.typeOf(e)
	if isPointer(t) { // its & was left out
		return f.newLiteral(e, elemOf(t)).as(t)
	}
	return f.literalOf(e, t)
}

func (f *function) literalOf(e *ast.CompositeLit, t types.Type) value {
	plain := f.plain(t)
	switch u := t.Underlying().(type) {
	case *types.Map:
		return f.mapLiteral(e, t, u)
	case *types.Slice:
		n := 0
		for _, i := range f.positions(e, t) {
			n = max(n, i+1)
		}
		template := reflect.MakeSlice(plain, n, n)
		v := f.compute(t, "make(%s, %s)", f.typeName(plain), f.integer(n))
		f.fillFrom(template, e, v, func() string { return "copy(" + v.code + ", " + f.bind(template) + ")" })
		return v
	}
	if len(e.Elts) == 0 {
		return f.zero(t)
	}
	template := reflect.New(plain).Elem()
	v := f.compute(t, "%s", f.bind(template))
	f.fill(template, e, t, func() value { return v })
	return v
}

// newLiteral is the expression &T{...}.
func (f *function) newLiteral(e *ast.CompositeLit, t types.Type) value {
	plain := f.plain(t)
	p := f.compute(types.NewPointer(t), "new(%s)", f.typeName(plain))
	place := pointee(p.code, t)
	if kind := plain.Kind(); kind == reflect.Map || kind == reflect.Slice {
		f.assign(place, f.literalOf(e, t))
	} else if len(e.Elts) > 0 {
		template := reflect.New(plain).Elem()
		f.fillFrom(template, e, place, func() string { return place.code + " = " + f.bind(template) })
	}
	return p
}

// fillFrom fills a zeroed place, with the code that copies the template first if there is anything in it.
func (f *function) fillFrom(template reflect.Value, e *ast.CompositeLit, place value, copyTemplate func() string) {
	start := len(f.lines)
	if f.fill(template, e, place.typ, func() value { return place }) {
		f.lines = slices.Insert(f.lines, start, line{text: copyTemplate()})
	}
}

// fill sets the elements of a struct, an array or a slice. It reports whether any went to the template.
func (f *function) fill(template reflect.Value, e *ast.CompositeLit, t types.Type, whole func() value) (used bool) {
	for n, i := range f.positions(e, t) {
		element := e.Elts[n]
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			element = pair.Value
		}
		var part reflect.Value
		var partType types.Type
		place := func() value { return f.element(whole(), f.integer(i)) }
		if s, ok := t.Underlying().(*types.Struct); ok {
			part, partType = template.Field(f.fieldIndex(s, i)), s.Field(i).Type()
			place = func() value { return f.field(whole(), i) }
			if s.Field(i).Name() == "_" {
				continue
			}
		} else {
			part, partType = template.Index(i), elemOf(t)
		}
		busy := len(f.busy)
		inner, ok := ast.Unparen(element).(*ast.CompositeLit)
		if ok && (part.Kind() == reflect.Struct || part.Kind() == reflect.Array) && types.Identical(f.typeOf(inner), partType) {
			used = f.fill(part, inner, partType, place) || used
		} else if v := f.convert(f.eval(element), partType); v.known.IsValid() {
			part.Set(v.known)
			used = true
		} else {
			f.assign(place(), v)
		}
		f.release(busy)
	}
	return used
}

// positions returns the index, or the number of the field, that each element of a literal sets.
func (f *function) positions(e *ast.CompositeLit, t types.Type) []int {
	positions := make([]int, len(e.Elts))
	next := 0
	for n, element := range e.Elts {
		if pair, ok := element.(*ast.KeyValueExpr); ok {
			if s, ok := t.Underlying().(*types.Struct); ok {
				next = slices.IndexFunc(slices.Collect(s.Fields()), func(v *types.Var) bool { return v.Name() == pair.Key.(*ast.Ident).Name })
			} else {
				key, _ := constant.Int64Val(constant.ToInt(f.info.Types[pair.Key].Value))
				next = int(key)
			}
		}
		positions[n] = next
		next++
	}
	return positions
}

func (f *function) mapLiteral(e *ast.CompositeLit, t types.Type, m *types.Map) value {
	plain := f.plain(t)
	var keys, elems []reflect.Value
	v := f.reflective(func([]reflect.Value) []reflect.Value {
		made := reflect.MakeMapWithSize(plain, len(keys))
		for i, key := range keys {
			made.SetMapIndex(key, elems[i])
		}
		return []reflect.Value{made}
	}, one(t))[0]
	for _, element := range e.Elts {
		busy, pair := len(f.busy), element.(*ast.KeyValueExpr)
		key, elem := f.mapKey(m, pair.Key), f.atom(f.convert(f.eval(pair.Value), m.Elem()))
		if f.info.Types[pair.Key].Value != nil && key.known.IsValid() && elem.known.IsValid() {
			keys, elems = append(keys, key.known), append(elems, elem.known)
		} else {
			f.emit("%s[%s] = %s", v, key, elem)
		}
		f.release(busy)
	}
	return v
}

// sliceOf returns a slice of type t that holds the values, as a variadic call passes them.
func (f *function) sliceOf(t types.Type, values []value) value {
	if len(values) == 0 {
		return f.zero(t)
	}
	elements := make([]value, len(values))
	for i, v := range values {
		elements[i] = f.atom(f.convert(v, elemOf(t)))
	}
	return f.compute(t, "%s{%s}", f.typeName(f.plain(t)), list(elements))
}
