// Package parallel shares numbered tasks among goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls do for every task from 0 to tasks − 1, on at most so many workers, and waits for them.
// No two calls at a time have the same worker number. A panic is passed on to the caller.
func Each(workers, tasks int, do func(worker, task int)) {
	var next atomic.Int64
	var panicked atomic.Pointer[any]
	work := func(worker int) {
		for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	}
	if min(workers, tasks) <= 1 {
		work(0)
		return
	}
	var group sync.WaitGroup
	for worker := range min(workers, tasks) {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panicked.Store(&cause)
				}
			}()
			work(worker)
		})
	}
	group.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
}
