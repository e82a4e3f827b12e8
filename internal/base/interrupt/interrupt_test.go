package interrupt

import "testing"

func TestFireEndsOnlyCallsInProgress(t *testing.T) {
	before, done := Context(t.Context())
	Fire()
	after, doneAfter := Context(t.Context())
	if before.Err() == nil || after.Err() != nil {
		t.Errorf("before: %v, after: %v", before.Err(), after.Err())
	}
	done()
	doneAfter()
	if len(calls) != 0 {
		t.Errorf("%d calls are still held", len(calls))
	}
}
