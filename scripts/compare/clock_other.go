//go:build !unix

package main

import (
	"log"
	"time"
)

func cpuTime() time.Duration {
	log.Fatal("the comparison needs a Unix system, whose CPU clock the baselines use")
	return 0
}
