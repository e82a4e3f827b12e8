package console

import "context"

// awaitLine need not wait: on Windows, Ctrl-C ends a read of the console by itself.
func awaitLine(ctx context.Context) error { return ctx.Err() }
