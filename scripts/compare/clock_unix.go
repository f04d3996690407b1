//go:build unix

package main

import (
	"log"
	"syscall"
	"time"
)

// cpuTime is the processor time of all our threads, the garbage collector's included.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	if err != nil {
		log.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
