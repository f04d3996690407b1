package external

import (
	"os"
	"os/exec"
	"strconv"
	"syscall"
)

func inOwnGroup(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}

// killGroup ends a running process and its descendants. Once it has been waited for, its
// number may belong to another process, so nothing is done.
func killGroup(leader *os.Process) error {
	var err error
	if gone := leader.WithHandle(func(uintptr) {
		err = exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(leader.Pid)).Run()
	}); gone != nil {
		return os.ErrProcessDone
	}
	return err
}
