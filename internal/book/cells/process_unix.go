//go:build unix

package cells

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate gives the command a process group, by which killAll finds its children.
func isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

// killAll kills the process and all that it started. They may be gone already.
func killAll(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }

// requestStacks asks a Go program to print its stacks and exit.
func requestStacks(p *os.Process) bool { return p.Signal(syscall.SIGQUIT) == nil }
