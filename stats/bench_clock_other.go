//go:build !unix

package stats

import "time"

// processTime returns nil: on this system, only the spread of the repeats shows noise.
func processTime() func() time.Duration { return nil }
