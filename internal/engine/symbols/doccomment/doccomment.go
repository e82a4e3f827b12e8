// Package doccomment finds the doc comments of a package's declarations.
package doccomment

import (
	"cmp"
	"go/ast"
	"strings"
)

// Index returns the comments of files by name: "Name" for a declaration,
// "Type.Name" for a field or a method, and "" for the package. A name without
// a comment is present, with an empty one.
func Index(files ...*ast.File) map[string]string {
	docs := index{}
	for _, file := range files {
		docs.add("", file.Doc)
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				name := decl.Name.Name
				if decl.Recv != nil && len(decl.Recv.List) == 1 {
					name = typeName(decl.Recv.List[0].Type) + "." + name
				}
				docs.add(name, decl.Doc)
			case *ast.GenDecl:
				docs.addGroup(decl)
			}
		}
	}
	return docs
}

type index map[string]string

// add records the first of the comments that is present.
func (x index) add(name string, comments ...*ast.CommentGroup) {
	if text := strings.TrimSpace(cmp.Or(comments...).Text()); text != "" || x[name] == "" {
		x[name] = text
	}
}

func (x index) addGroup(group *ast.GenDecl) {
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				x.add(name.Name, spec.Doc, spec.Comment, group.Doc)
			}
		case *ast.TypeSpec:
			x.add(spec.Name.Name, spec.Doc, group.Doc, spec.Comment)
			switch t := spec.Type.(type) {
			case *ast.StructType:
				x.addMembers(spec.Name.Name, t.Fields)
			case *ast.InterfaceType:
				x.addMembers(spec.Name.Name, t.Methods)
			}
		}
	}
}

func (x index) addMembers(owner string, members *ast.FieldList) {
	for _, member := range members.List {
		for _, name := range member.Names {
			x.add(owner+"."+name.Name, member.Doc, member.Comment)
		}
	}
}

// typeName returns the name in a receiver's type.
func typeName(expr ast.Expr) (name string) {
	ast.Inspect(expr, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && name == "" {
			name = id.Name
		}
		return name == ""
	})
	return name
}
