package external

import (
	"os/exec"
	"runtime"
	"syscall"
)

// runTied calls run, which starts and awaits a command prepared by inOwnGroup. The kernel kills the
// command if this process dies first: nothing would then enforce its time limit.
func runTied(cmd *exec.Cmd, run func() error) error {
	// The signal follows the thread that started the command, so that thread must outlive it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr.Pdeathsig = syscall.SIGKILL
	return run()
}
