//go:build !linux && !darwin

package external

import "os"

// watchMemory leaves a command's peak memory unknown.
func watchMemory(*os.Process) func(*os.ProcessState) int64 {
	return func(*os.ProcessState) int64 { return 0 }
}
