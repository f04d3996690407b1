package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/stochknap/skp/harness/internal/store"
)

// sbatch can fail, or be killed, after the controller has taken the job. So every submission has a script with a
// name of its own, by which squeue can find it whatever options the user gave. The record holds that name from
// before sbatch starts until the job's number is known, and then the number until the job has ended.

var (
	jobID      = regexp.MustCompile(`(?m)^(\d+)(;\S+)?$`)
	scriptName = regexp.MustCompile(`^skp-\w+\.sh$`)
)

func (a Array) record() string { return a.Folder.Work("slurm-job") }

// Submit queues the tasks and records the job, so that a later run can find it.
// It tries again while the controller is busy, but only once squeue has shown that the last try queued nothing.
func (a Array) Submit(ctx context.Context, tasks []int) (Job, error) {
	name := "skp-" + rand.Text() + ".sh"
	script := filepath.Join(a.Logs(), name)
	err := store.WriteFile(script, []byte(a.Script()))
	if err != nil {
		return "", err
	}
	err = store.WriteFile(a.record(), []byte(name))
	if err != nil {
		return "", err
	}
	retry := a.newRetry()
	for {
		out, failure := run(ctx, "sbatch", append(a.arguments(tasks), script)...)
		job := Job(jobID.FindString(out))
		if job != "" {
			return job, a.remember(job)
		}
		if errors.Is(failure, errNotStarted) {
			return "", errors.Join(failure, os.Remove(a.record()), os.Remove(script))
		}
		if failure == nil {
			failure = fmt.Errorf("sbatch gave no job number: %q", out)
		}
		again := isBusy(failure) && retry.allows(failure)
		if isBusy(failure) {
			// The request may still be in the controller's backlog.
			err = sleep(ctx, a.Patience/settleShare)
			if err != nil {
				return "", err
			}
		}
		job, err = a.find(ctx, name)
		switch {
		case err != nil:
			return "", fmt.Errorf("%w; cannot tell whether the array was queued: %w", failure, err)
		case job != "":
			return job, a.remember(job)
		case again:
		case isBusy(failure): // the record stays, so that the next run looks once more
			return "", retry.giveUp(failure)
		default:
			return "", errors.Join(failure, os.Remove(a.record()), os.Remove(script))
		}
	}
}

func (a Array) remember(job Job) error { return store.WriteFile(a.record(), []byte(job)) }

// Pending returns the job that an earlier run submitted and did not see the end of, or "".
func (a Array) Pending(ctx context.Context) (Job, error) {
	data, err := os.ReadFile(a.record())
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	if err != nil || !scriptName.Match(data) {
		return Job(jobID.Find(data)), err
	}
	job, err := a.find(ctx, string(data))
	if err != nil || job == "" {
		return "", err
	}
	return job, a.remember(job)
}

// find returns the job that runs the named script, or "".
func (a Array) find(ctx context.Context, script string) (Job, error) {
	args := []string{"--noheader", "--all", "--states=all", fmt.Sprintf("--user=%d", os.Getuid()), "--format=%o %F"}
	cluster := a.clusters()
	if cluster != "" {
		args = append(args, "--clusters="+cluster)
	}
	out, err := a.squeue(ctx, args...)
	for line := range strings.Lines(out) {
		line = strings.TrimSpace(line)
		heading, isHeading := strings.CutPrefix(line, "CLUSTER: ")
		if isHeading {
			cluster = heading
		}
		_, id, found := strings.Cut(line, script+" ")
		if found {
			return Job(strings.TrimSuffix(id+";"+cluster, ";")), nil
		}
	}
	return "", err
}

// clusters returns the clusters to which the user sends the job, or "" for the local one.
func (a Array) clusters() string {
	clusters := cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	for i, option := range a.Options {
		name, value, _ := strings.Cut(option, "=")
		if strings.HasPrefix(option, "-M") {
			value = option[len("-M"):]
		} else if name != "--clusters" && name != "--cluster" {
			continue
		}
		if value == "" && i+1 < len(a.Options) {
			value = a.Options[i+1]
		}
		clusters = value
	}
	return clusters
}
