package cli

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/lzwlab/lzwlab/internal/base/atomicfile"
)

// tidyOnSignal makes Ctrl-C, a hang-up or a request to terminate remove the
// unfinished outputs before it ends the process. It is for commands that have
// no other use for those signals: unlike a context, it also ends a blocked read.
var tidyOnSignal = sync.OnceFunc(func() {
	signals := make(chan os.Signal, 1)
	for _, sig := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(sig) { // as under nohup
			signal.Notify(signals, sig)
		}
	}
	go func() {
		sig := <-signals
		atomicfile.Abandon()
		// Dying of the signal, rather than exiting, lets a shell loop stop too.
		signal.Reset()
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(sig) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(128 + int(sig.(syscall.Signal)))
	}()
})
