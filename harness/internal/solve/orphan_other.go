//go:build !linux

package solve

import "os/exec"

// runTied only runs the command: outside Linux it survives if this process is killed.
func runTied(cmd *exec.Cmd) error { return cmd.Run() }
