package kernel

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lzwlab/lzwlab/internal/render/host"
	"github.com/lzwlab/lzwlab/internal/session"
)

func TestFloodOfUpdatesEndsAtTheNewest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var sent []any
		o := newOutputs(t.Context(), func(_ *message, _ string, content object) {
			sent = append(sent, content["data"].(object)[host.Plain])
		})
		flood := func(name string) {
			for i := range 5000 {
				o.show(session.Output{Kind: session.Update, ID: "bar", Data: host.Text(fmt.Sprint(name, i))})
			}
		}
		flood("a")
		time.Sleep(2 * updateInterval)
		synctest.Wait()
		equal(t, "while the cell runs", sent[maxUpdates:], []any{fmt.Sprint("a", maxUpdates), "a4999"})
		flood("b")
		o.end()
		equal(t, "at its end", sent[maxUpdates+2:], []any{"b4999"})
	})
}
