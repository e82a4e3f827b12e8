package generic

import (
	"go/token"
	"go/types"
	"reflect"
	"testing"

	"github.com/lzwlab/lzwlab/internal/engine/symbols"
)

// The interpreter passes type arguments by position, so a version of ours must
// have the library's signature, with the type parameters in the same order.
func TestEveryGenericFunctionHasItsSignature(t *testing.T) {
	library := symbols.NewLibrary()
	for _, path := range paths {
		theirs, err := library.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		ours, _, _, err := Load(path, token.NewFileSet(), library)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range theirs.Scope().Names() {
			want, ok := theirs.Scope().Lookup(name).(*types.Func)
			if !ok || want.Signature().TypeParams() == nil {
				continue
			}
			got := ours.Scope().Lookup(name)
			switch {
			case got == nil && isOrdered(want) && Instance(path+"."+name, reflect.Int) != nil:
			case got == nil:
				t.Errorf("%s.%s is missing", path, name)
			case path == "unique", path == "weak", path == "math/rand/v2": // a result or a constraint is a type of ours
			case !types.Identical(got.Type(), want.Type()):
				t.Errorf("%s.%s is a %v, want %v", path, name, got.Type(), want.Type())
			}
		}
	}
}

// isOrdered reports whether the last type parameter of fn takes only ordered types, all of which have instances.
func isOrdered(fn *types.Func) bool {
	params := fn.Signature().TypeParams()
	return params.At(params.Len()-1).Constraint().String() == "cmp.Ordered"
}
