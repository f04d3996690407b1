package external

import (
	"os"
	"syscall"
)

// watchMemory returns a function that gives the peak resident bytes of the ended command.
func watchMemory(*os.Process) func(*os.ProcessState) int64 {
	return func(state *os.ProcessState) int64 {
		if state == nil {
			return 0
		}
		usage, ok := state.SysUsage().(*syscall.Rusage)
		if !ok {
			return 0
		}
		return usage.Maxrss // in bytes on macOS
	}
}
