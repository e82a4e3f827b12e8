package engine

import "time"

// SetDeadlockAfter spares a test the wait for a deadlock.
func (in *Interpreter) SetDeadlockAfter(d time.Duration) { in.deadlockAfter = d }
