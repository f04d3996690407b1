//go:build !linux && !darwin

package solve

import "os"

// watchMemory leaves a command's peak memory unknown.
func watchMemory(*os.Process) func(*os.ProcessState) int64 {
	return func(*os.ProcessState) int64 { return 0 }
}
