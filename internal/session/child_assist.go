package session

import "go/types"

func (c *child) complete(string, int) Completion { return Completion{} }
func (c *child) inspect(string, int) Inspection  { return Inspection{} }

// qualifier writes built-in packages by name, and the cells' own not at all.
func (c *child) qualifier(p *types.Package) string {
	if p.Name() == "main" {
		return ""
	}
	return p.Name()
}
