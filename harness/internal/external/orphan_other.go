//go:build !linux

package external

import "os/exec"

// runTied only runs the command: outside Linux it survives if this process is killed.
func runTied(_ *exec.Cmd, run func() error) error { return run() }
