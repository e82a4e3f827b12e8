package serve

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lzwlab/lzwlab/internal/testing/testenv"
	"github.com/lzwlab/lzwlab/lzw"
	"github.com/lzwlab/lzwlab/pkg/sample"
)

// residentBytes returns the resident memory of a process, and of it and all its descendants.
// Pages that they share are counted for each of them.
func residentBytes(pid string) (own, all int) {
	var size, pages int
	statm, _ := os.ReadFile("/proc/" + pid + "/statm")
	_, _ = fmt.Sscan(string(statm), &size, &pages) // a process that has ended counts as 0
	own = pages * os.Getpagesize()
	all = own
	lists, _ := filepath.Glob("/proc/" + pid + "/task/*/children")
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for child := range strings.FieldsSeq(string(children)) {
			_, n := residentBytes(child)
			all += n
		}
	}
	return own, all
}

// With -v, this prints the figures in docs/serve.md.
func TestThirtyVisitorsAtOnce(t *testing.T) {
	testenv.Slow(t)
	cmd := exec.CommandContext(t.Context(), testenv.Binary(t), "serve", "--no-browser", "--listen", "127.0.0.1:0", "--jobs", "2")
	stdout, _ := cmd.StdoutPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	url, _ := bufio.NewReader(stdout).ReadString('\n')
	l := &lab{url: strings.TrimSpace(url)}

	var visits []func()
	for i := range 30 {
		v, text := l.visitor(t), sample.Prose(1_000_000, int64(i))
		want := compressed(t, text, lzw.Config{})
		visits = append(visits, func() {
			if got := v.download(v.run("action=compress", upload(fmt.Sprint(i), text)), 0).body; !bytes.Equal(got, want) {
				t.Errorf("visitor %d gets %d bytes that are not theirs", i, len(got))
			}
		})
	}
	start, done := time.Now(), make(chan struct{})
	go func() {
		defer close(done)
		var all sync.WaitGroup
		for _, visit := range visits {
			all.Go(visit)
		}
		all.Wait()
	}()
	var serverPeak, peak int
	for sampling := true; sampling; {
		select {
		case <-done:
			sampling = false
		case <-time.After(10 * time.Millisecond):
			own, all := residentBytes(strconv.Itoa(cmd.Process.Pid))
			serverPeak, peak = max(serverPeak, own), max(peak, all)
		}
	}
	elapsed := time.Since(start)
	if err := errors.Join(cmd.Process.Signal(os.Interrupt), cmd.Wait()); err != nil {
		t.Fatal(err)
	}
	cpu := cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	t.Logf("all served in %.1f s, with %.1f s of CPU; peak memory %d MB in the server, and %d MB with its child processes",
		elapsed.Seconds(), cpu.Seconds(), serverPeak/1e6, peak/1e6)
	if peak > 600e6 {
		t.Errorf("the peak memory is %d MB", peak/1e6)
	}
}
