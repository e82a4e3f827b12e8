package lower

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"

	"github.com/lzwlab/lzwlab/internal/engine/run"
)

// receive returns the value from a channel, and whether it is open.
func (f *function) receive(ch value) []value {
	return f.reflective(func(args []reflect.Value) []reflect.Value {
		v, ok := run.Receive(args[0])
		return []reflect.Value{v, reflect.ValueOf(ok)}
	}, []types.Type{elemOf(ch.typ), boolType}, ch)
}

func (f *function) sendOperands(s *ast.SendStmt) (ch, v value) {
	operands := f.values(s.Chan, s.Value)
	return operands[0], f.convert(operands[1], elemOf(operands[0].typ))
}

func (f *function) sendStmt(s *ast.SendStmt) {
	ch, v := f.sendOperands(s)
	f.mark(s.Arrow)
	f.reflective(func(args []reflect.Value) []reflect.Value {
		run.Send(args[0], args[1])
		return nil
	}, nil, ch, v)
}

func (f *function) selectStmt(s *ast.SelectStmt, exit *label) {
	// The default clause goes last, where run.Select looks for it.
	var clauses []*ast.CommClause
	for _, clause := range s.Body.List {
		clauses = append(clauses, clause.(*ast.CommClause))
	}
	if i := slices.IndexFunc(clauses, func(c *ast.CommClause) bool { return c.Comm == nil }); i >= 0 {
		clauses = append(slices.Concat(clauses[:i], clauses[i+1:]), clauses[i])
	}
	// The helper takes each channel and each value to send. It returns which
	// clause was chosen, whether its channel is open, and a value for each clause.
	var args []value
	dirs, results := make([]reflect.SelectDir, len(clauses)), []types.Type{intType, boolType}
	for i, clause := range clauses {
		received := types.Type(boolType)
		switch comm := clause.Comm.(type) {
		case nil:
			dirs[i] = reflect.SelectDefault
		case *ast.SendStmt:
			ch, v := f.sendOperands(comm)
			dirs[i], args = reflect.SelectSend, append(args, f.snapshot(ch), f.snapshot(v))
		default:
			ch := f.snapshot(f.expr(channelOf(comm)))
			dirs[i], args, received = reflect.SelectRecv, append(args, ch), elemOf(ch.typ)
		}
		results = append(results, received)
	}
	f.mark(s.Pos())
	outcome := f.reflective(selector(dirs, f.funcOf(results, nil)), results, args...)
	labels := make([]*label, len(clauses))
	for i := range clauses {
		labels[i] = f.newLabel()
		f.jumpIf(outcome[0].code+" == "+f.integer(i).code, true, labels[i])
	}
	for i, clause := range clauses {
		f.place(labels[i])
		if assign, ok := clause.Comm.(*ast.AssignStmt); ok {
			f.takeOut(assign.Lhs...)
			f.assignAll(assign.Lhs, []value{outcome[2+i], outcome[1]})
		}
		f.block(clause.Body)
		f.jump(exit)
	}
}

// channelOf returns the channel of a select clause that receives.
func channelOf(comm ast.Stmt) ast.Expr {
	if assign, ok := comm.(*ast.AssignStmt); ok {
		return ast.Unparen(assign.Rhs[0]).(*ast.UnaryExpr).X
	}
	return ast.Unparen(comm.(*ast.ExprStmt).X).(*ast.UnaryExpr).X
}

func selector(dirs []reflect.SelectDir, results reflect.Type) func([]reflect.Value) []reflect.Value {
	var zeros []reflect.Value
	for t := range results.Outs() {
		zeros = append(zeros, reflect.Zero(t))
	}
	return func(args []reflect.Value) []reflect.Value {
		cases := make([]reflect.SelectCase, len(dirs), len(dirs)+1)
		for i, dir := range dirs {
			cases[i].Dir = dir
			if dir != reflect.SelectDefault {
				cases[i].Chan, args = args[0], args[1:]
			}
			if dir == reflect.SelectSend {
				cases[i].Send, args = args[0], args[1:]
			}
		}
		chosen, received, ok := run.Select(cases)
		outcome := slices.Clone(zeros)
		outcome[0], outcome[1] = reflect.ValueOf(chosen), reflect.ValueOf(ok)
		if dirs[chosen] == reflect.SelectRecv {
			outcome[2+chosen] = received
		}
		return outcome
	}
}
