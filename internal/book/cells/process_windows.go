package cells

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

func isolate(*exec.Cmd) {}

// killAll kills a running process and all that it started. Once a process has
// exited its number may be another's, so its children are left alone.
func killAll(p *os.Process) {
	if err := p.Signal(syscall.Signal(0)); errors.Is(err, os.ErrProcessDone) || errors.Is(err, syscall.EINVAL) {
		return
	}
	_ = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(p.Pid)).Run()
	_ = p.Kill()
}

func requestStacks(*os.Process) bool { return false }
