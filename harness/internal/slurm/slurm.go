// Package slurm submits shards as a Slurm job array and waits for them. It needs sbatch and squeue, but no accounting.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/store"
)

// Array is a job array whose task i runs a command with --shard i/Shards.
type Array struct {
	Folder  store.Folder // with an absolute Out
	Command []string
	Shards  int
	Options []string // for sbatch; they override ours
}

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// Script returns the batch script. Every word from the user is quoted, and none is in a directive.
func (a Array) Script() string {
	words := make([]string, len(a.Command))
	for i, word := range a.Command {
		words[i] = quote(word)
	}
	return fmt.Sprintf("#!/bin/sh\nexec %s --jobs \"${SLURM_CPUS_PER_TASK:-1}\" --shard \"$SLURM_ARRAY_TASK_ID/%d\"\n", strings.Join(words, " "), a.Shards)
}

// Logs returns the folder of the tasks' output.
func (a Array) Logs() string { return a.Folder.Results("slurm") }

func (a Array) record() string { return a.Folder.Work("slurm-job") }

// Arguments returns sbatch's arguments for the given tasks.
func (a Array) Arguments(tasks []int) []string {
	var ranges []string
	for first, last := 0, 0; first < len(tasks); first = last + 1 {
		for last = first; last+1 < len(tasks) && tasks[last+1] == tasks[last]+1; {
			last++
		}
		if ranges = append(ranges, strconv.Itoa(tasks[first])); last > first {
			ranges[len(ranges)-1] += "-" + strconv.Itoa(tasks[last])
		}
	}
	ours := []string{"--job-name=skp-" + a.Folder.Name, "--output=" + strings.ReplaceAll(a.Logs(), "%", "%%") + "/%A_%a.log"}
	return append(append(ours, a.Options...), "--parsable", "--array="+strings.Join(ranges, ","))
}

var jobID = regexp.MustCompile(`(?m)^(\d+)(;\S+)?$`)

// Submit queues the tasks and records the job, so that a later run can find it.
func (a Array) Submit(ctx context.Context, tasks []int) (job string, err error) {
	if err := os.MkdirAll(a.Logs(), 0o777); err != nil {
		return "", err
	}
	out, err := run(ctx, a.Script(), "sbatch", a.Arguments(tasks)...)
	if err != nil {
		return "", err
	}
	if job = jobID.FindString(out); job == "" {
		return "", fmt.Errorf("sbatch gave no job number: %q", out)
	}
	return job, store.WriteFile(a.record(), []byte(job))
}

// Pending returns the job that an earlier run submitted and did not see the end of, or "".
func (a Array) Pending() (job string, err error) {
	data, err := os.ReadFile(a.record())
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return jobID.FindString(string(data)), err
}

// Wait returns when no task of the job is queued or running.
func (a Array) Wait(ctx context.Context, job string) error {
	id, cluster, elsewhere := strings.Cut(job, ";")
	args := []string{"--noheader", "--format=%i", "--jobs=" + id}
	if elsewhere {
		args = append(args, "--clusters="+cluster)
	}
	failures := 0
	for pause := 250 * time.Millisecond; ; pause = min(pause*5/4, 30*time.Second) { // gentle on a busy controller
		out, err := run(ctx, "", "squeue", args...)
		switch {
		case err == nil && !strings.Contains(out, id) || err != nil && strings.Contains(err.Error(), "Invalid job id"):
			return os.Remove(a.record())
		case err == nil:
			failures = 0
		case failures == 5 || errors.Is(err, exec.ErrNotFound):
			return err
		default:
			failures++
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

func run(ctx context.Context, stdin, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w %s", program, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(out), nil
}
