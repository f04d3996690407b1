// Package slurm submits shards as a Slurm job array and waits for them. It needs sbatch and squeue, but no accounting.
package slurm

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/store"
)

// Array is a job array whose task i runs a command with --shard i/Shards.
type Array struct {
	Folder   store.Folder // with an absolute Out
	Command  []string
	Shards   int
	Throttle int           // the most tasks that run at once; 0 for no limit
	Options  []string      // for sbatch; they override ours, except --array
	Patience time.Duration // how long to bear with a busy controller or a late file

	Notef func(format string, args ...any) // tells the user of a delay
}

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// Script returns the batch script. Every word from the user is quoted, and none is in a directive.
func (a Array) Script() string {
	words := make([]string, len(a.Command))
	for i, word := range a.Command {
		words[i] = quote(word)
	}
	script := "#!/bin/sh\n"
	if store.LocksAreOff() { // sbatch may be told not to pass on the environment
		script += "export " + store.NoLockVariable + "=1\n"
	}
	return script + fmt.Sprintf("exec %s --jobs \"${SLURM_CPUS_PER_TASK:-1}\" --shard \"$SLURM_ARRAY_TASK_ID/%d\"\n", strings.Join(words, " "), a.Shards)
}

// Logs returns the folder of the tasks' output.
func (a Array) Logs() string { return a.Folder.Results("slurm") }

// arguments returns sbatch's options for the given tasks, which are in ascending order.
func (a Array) arguments(tasks []int) []string {
	var ranges []string
	for first := 0; first < len(tasks); {
		last := first
		for last+1 < len(tasks) && tasks[last+1] == tasks[last]+1 {
			last++
		}
		text := strconv.Itoa(tasks[first])
		if last > first {
			text += "-" + strconv.Itoa(tasks[last])
		}
		ranges = append(ranges, text)
		first = last + 1
	}
	array := "--array=" + strings.Join(ranges, ",")
	if a.Throttle > 0 {
		array += "%" + strconv.Itoa(a.Throttle)
	}
	ours := []string{"--job-name=skp-" + a.Folder.Name, "--output=" + strings.ReplaceAll(a.Logs(), "%", "%%") + "/%A_%a.log"}
	return append(append(ours, a.Options...), "--parsable", array) // of a repeated option, sbatch takes the last
}

// Job is a submitted array as sbatch names it: "NUMBER" or "NUMBER;CLUSTER".
type Job string

// CancelCommand returns the command with which the user can cancel the job.
func (j Job) CancelCommand() string {
	id, cluster, elsewhere := strings.Cut(string(j), ";")
	if elsewhere {
		return "scancel --clusters=" + cluster + " " + id
	}
	return "scancel " + id
}
