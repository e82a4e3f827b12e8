package session

import "github.com/lzwlab/lzwlab/internal/session/child"

// ServeIfChild serves a session and exits, if [Start] began this process.
// Otherwise it returns at once.
func ServeIfChild() { child.ServeIfChild() }
