package machine

import (
	"go/ast"
	"go/parser"
	"go/token"
	"strings"
	"testing"
)

// The names are a list of their own, which must keep in step with the constants.
func TestEveryOpcodeHasItsNameAndDescription(t *testing.T) {
	file, err := parser.ParseFile(token.NewFileSet(), "instructions.go", nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	var op opcode
	for node := range ast.Preorder(file) {
		spec, ok := node.(*ast.ValueSpec)
		if !ok || op > opRun {
			continue
		}
		if constant := spec.Names[0].Name; !strings.EqualFold(constant, "op"+op.String()) || spec.Comment == nil {
			t.Errorf("%s prints as %s, and has the description %q", constant, op, spec.Comment.Text())
		}
		op++
	}
	if int(op) != len(opcodeNames) {
		t.Errorf("found %d opcodes for %d names", op, len(opcodeNames))
	}
}
