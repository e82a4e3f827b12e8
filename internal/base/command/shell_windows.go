package command

import (
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
)

// shell returns the command that runs line. The line is passed as it is, since
// cmd.exe does not undo the quoting of package exec.
func shell(line string) *exec.Cmd {
	cmd := exec.Command("cmd.exe")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /S /C "` + line + `"`}
	return cmd
}

// substitute puts the quoted names in place of {in} and {out}.
func substitute(line, in, out string) string {
	in, out = `"`+in+`"`, `"`+out+`"`
	return strings.NewReplacer(`"{in}"`, in, `"{out}"`, out, "{in}", in, "{out}", out).Replace(line)
}

// killGroup kills a running process and its descendants.
func killGroup(leader *os.Process) {
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(leader.Pid)).Run() // It may be gone already.
	_ = leader.Kill()
}

// On Windows, the children of a process that has ended are not looked for.

func groupAlive(*os.Process) bool { return false }

func processesPrintingTo([]*os.File) []*os.Process { return nil }
