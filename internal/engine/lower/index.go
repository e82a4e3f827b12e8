package lower

import (
	"go/ast"
	"go/types"
	"reflect"
	"strings"
	"unsafe"

	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// Indexes are checked by lowered code, since package reflect does not say which was out of range.

// sliceHeader has the layout of every slice.
type sliceHeader struct {
	data     unsafe.Pointer
	len, cap int
}

func notNil(p unsafe.Pointer) unsafe.Pointer {
	if p == nil {
		run.Fault(run.NilFault)
	}
	return p
}

// index is the expression x[i].
func (f *function) index(e *ast.IndexExpr) value {
	x := f.eval(e.X)
	if m, ok := x.typ.Underlying().(*types.Map); ok {
		x, key := f.atom(x), f.mapKey(m, e.Index)
		return f.compute(m.Elem(), "%s[%s]", x, key)
	}
	index := f.eval(e.Index)
	i := f.toInt(index)
	f.pos = e.Lbrack
	var length value
	var conditions []string
	if array := arrayIn(x.typ); array != nil {
		length = f.integer(int(array.Len()))
		if i.known.IsValid() || hasInfo(index.typ, types.IsUnsigned) && f.plain(index.typ).Size() == 1 && array.Len() > 255 {
			return f.element(x, i)
		}
	} else {
		x = f.atom(x)
		length = f.compute(intType, "len(%s)", x)
	}
	conditions = append(conditions, i.code+" >= "+length.code)
	if f.mayBeNegative(index) {
		conditions = append(conditions, i.code+" < "+f.integer(0).code)
	}
	f.failIf(func() { f.native(indexFault, nil, f.boolean(hasInfo(index.typ, types.IsUnsigned)), i, length) }, conditions...)
	return f.element(x, i)
}

func indexFault(unsigned bool, i, length int) {
	run.Panic(run.Provoked(func() {
		if s := make([]struct{}, length); unsigned {
			_ = s[uint(i)]
		} else {
			_ = s[i]
		}
	}))
}

func (f *function) mayBeNegative(index value) bool {
	return !index.known.IsValid() && (!hasInfo(index.typ, types.IsUnsigned) || f.plain(index.typ).Size() >= f.plain(intType).Size())
}

func (f *function) mapKey(m *types.Map, e ast.Expr) value {
	key := f.atom(f.convert(f.eval(e), m.Key()))
	if !hasInfo(m.Key(), types.IsConstType) { // it may hold what cannot be hashed
		f.mark(e.Pos())
	}
	return key
}

// toInt returns an index, a length or a count as a name of type int.
func (f *function) toInt(v value) value {
	if v.known.IsValid() {
		return f.integer(int(v.known.Convert(reflect.TypeFor[int]()).Int()))
	}
	return f.atom(f.conversion(v, intType))
}

// element returns the element of a string, a slice, an array or a pointer to one, at an index that is in range.
func (f *function) element(x, i value) value {
	if isPointer(x.typ) {
		x = f.deref(x)
	}
	t := elemOf(x.typ)
	_, isSlice := x.typ.Underlying().(*types.Slice)
	switch g := x.global; {
	case isSlice:
	case g != nil && g.elements.IsValid() && !f.isLarge(t):
		x.code = f.bindOnce(&g.elements, func() reflect.Value { return g.elements })
	case x.pointer != "" && f.isLarge(x.typ):
		x, isSlice = f.elements(x), true
	case x.pointer != "":
		x.code = "(" + x.code + ")"
	}
	if isSlice && f.isLarge(t) {
		size := f.plain(t).Size()
		at := func(s sliceHeader, i int) unsafe.Pointer { return unsafe.Add(s.data, uintptr(i)*size) }
		return pointee(f.native(at, one(types.NewPointer(t)), x, i)[0].code, t)
	}
	return value{code: x.code + "[" + i.code + "]", typ: t, class: path}
}

// elements returns a slice of the whole of an array, or of one that x points at.
func (f *function) elements(x value) value {
	array := arrayIn(x.typ)
	if !isPointer(x.typ) {
		x = f.address(x)
	}
	n := int(array.Len())
	f.mark(f.pos)
	return f.native(func(p unsafe.Pointer) sliceHeader { return sliceHeader{notNil(p), n, n} }, one(types.NewSlice(array.Elem())), x)[0]
}

// slice is the expression x[low:high:max].
func (f *function) slice(e *ast.SliceExpr) value {
	f.takeOut(e.X, e.Low, e.High, e.Max)
	x, t := f.eval(e.X), f.typeOf(e)
	f.pos = e.Lbrack
	ofLength := arrayIn(x.typ) != nil || hasInfo(x.typ, types.IsString)
	if arrayIn(x.typ) != nil {
		x = f.elements(x)
	}
	x = f.unfolded(f.atom(x))
	bounds := []value{f.integer(0), {}}
	if e.Low != nil {
		bounds[0] = f.toInt(f.eval(e.Low))
	}
	if e.High != nil {
		bounds[1] = f.toInt(f.eval(e.High))
	} else {
		bounds[1] = f.compute(intType, "len(%s)", x)
	}
	if e.Slice3 {
		bounds = append(bounds, f.toInt(f.eval(e.Max)))
	}
	limit := bounds[1]
	var conditions []string
	if e.High != nil {
		limit = f.compute(intType, "%s(%s)", map[bool]string{true: "len", false: "cap"}[ofLength], x)
		conditions = append(conditions, bounds[len(bounds)-1].code+" > "+limit.code)
	}
	for i := 1; i < len(bounds); i++ {
		if !bounds[i-1].known.IsValid() || !bounds[i].known.IsValid() {
			conditions = append(conditions, bounds[i-1].code+" > "+bounds[i].code)
		}
	}
	if !bounds[0].known.IsValid() {
		conditions = append(conditions, bounds[0].code+" < "+f.integer(0).code)
	}
	f.failIf(func() {
		f.native(sliceFault, nil, f.boolean(ofLength), f.boolean(e.Slice3), bounds[0], bounds[1], bounds[len(bounds)-1], limit)
	}, conditions...)
	if e.Slice3 {
		return f.compute(t, "%s[%s:%s:%s]", x, bounds[0], bounds[1], bounds[2])
	}
	return f.compute(t, "%s[%s:%s]", x, bounds[0], bounds[1])
}

func sliceFault(ofLength, three bool, low, high, most, limit int) {
	text := run.Provoked(func() {
		if s := make([]struct{}, limit); three {
			_ = s[low:high:most]
		} else {
			_ = s[low:high]
		}
	}).Error()
	if ofLength {
		text = strings.Replace(text, "with capacity", "with length", 1)
	}
	run.Fault(text)
}
