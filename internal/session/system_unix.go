//go:build unix

package session

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// prepareChild makes cmd inherit three files, and returns their descriptors
// there. A detached child leads a session of its own: one signal reaches all
// that it starts, and none meant for the parent's terminal does.
func prepareChild(cmd *exec.Cmd, detached bool, files ...*os.File) string {
	cmd.ExtraFiles = files
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: detached}
	return "3 4 5"
}

func killChild(child *os.Process, detached bool) {
	if detached {
		signalFamily(child.Pid, syscall.SIGKILL)
	}
	_ = child.Kill()
}

// signalFamily signals the process group of a detached child. Where /proc lists
// processes, it first signals those of its session that have made groups of
// their own, as timeout does. A signal fails only for a process that is gone.
func signalFamily(leader int, sig syscall.Signal) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		session, _ := unix.Getsid(pid)
		if group, _ := unix.Getpgid(pid); session == leader && group != leader {
			_ = syscall.Kill(pid, sig)
		}
	}
	_ = syscall.Kill(-leader, sig)
}

// exitStatus returns the status as a shell reports it.
func exitStatus(state *os.ProcessState) int {
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal())
	}
	return state.ExitCode()
}

// inherited returns a file that the parent passed, and keeps it from the cells' subprocesses.
func inherited(fd uintptr, name string) *os.File {
	syscall.CloseOnExec(int(fd))
	return os.NewFile(fd, name)
}

// duplicate returns a file that stays open when f is closed.
func duplicate(f *os.File) (*os.File, error) {
	fd, err := unix.FcntlInt(f.Fd(), unix.F_DUPFD_CLOEXEC, 3)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), f.Name()), nil
}

// hasUnread reports whether a read of the pipe would return at once.
func hasUnread(pipe syscall.RawConn) (unread bool) {
	_ = pipe.Control(func(fd uintptr) { // a closed pipe has nothing
		n, err := unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLIN}}, 0)
		unread = n > 0 || err != nil
	})
	return unread
}

// adoptFamily makes a detached child answer for the processes that it starts.
// Leading their session is enough.
func adoptFamily() {}

// interruptFamily does to a detached child's processes what Ctrl-C would.
func interruptFamily() { signalFamily(os.Getpid(), syscall.SIGINT) }

// killFamily ends a detached child, and every process that it has started.
func killFamily() { signalFamily(os.Getpid(), syscall.SIGKILL) }

// shellCommand returns the arguments that run a ! line.
func shellCommand(line string) []string {
	for _, shell := range []string{"bash", "/bin/bash"} {
		if path, err := exec.LookPath(shell); err == nil {
			return []string{path, "-c", line}
		}
	}
	return []string{"/bin/sh", "-c", line}
}

func prepareShell(*exec.Cmd) {}
