package solve

import (
	"os/exec"
	"runtime"
	"syscall"
)

// runTied runs a command, prepared by inOwnGroup, so that the kernel kills it if this process
// dies first: nothing would then enforce its time limit.
func runTied(cmd *exec.Cmd) error {
	// The signal follows the thread that started the command, so that thread must outlive it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr.Pdeathsig = syscall.SIGKILL
	return cmd.Run()
}
