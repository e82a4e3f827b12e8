// Package lab holds the generated tables of the lab's packages, go-echarts and
// the stand-in for gonbui.
package lab

import "github.com/lzwlab/lzwlab/internal/engine/symbols/table"

// Packages returns the tables.
func Packages() []table.Package { return packages }
