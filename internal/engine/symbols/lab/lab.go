// Package lab holds the generated tables of the lab's packages, go-echarts and
// the stand-in for gonbui.
package lab

import "embed"

// API holds each package's declarations, as api/PATH.txt with hyphens for slashes.
//
//go:embed api
var API embed.FS
