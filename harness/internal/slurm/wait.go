package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"
)

// DefaultPatience outlasts the restart of a controller, and the minute for which NFS may cache a folder's listing.
const DefaultPatience = 5 * time.Minute

// The pauses are shares of the patience, so that one setting scales them all.
const (
	firstPauseShare   = 1200 // 250 ms by default, so that a small study ends promptly
	longestPauseShare = 10   // 30 s, which is gentle on the controller
	settleShare       = 30   // 10 s, Slurm's default time-out for a message
)

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(pause):
		return nil
	}
}

// poll calls done, with growing pauses, until it returns true or an error.
func (a Array) poll(ctx context.Context, done func() (bool, error)) error {
	pause := a.Patience / firstPauseShare
	for {
		finished, err := done()
		if finished || err != nil {
			return err
		}
		err = sleep(ctx, pause)
		if err != nil {
			return err
		}
		pause = min(pause*5/4, a.Patience/longestPauseShare)
	}
}

// retry times a spell of failures, from the first one.
type retry struct {
	array    Array
	deadline time.Time
}

func (a Array) newRetry() *retry { return &retry{array: a} }

// allows reports whether there is patience left after a failure, and tells the user of the first.
func (r *retry) allows(failure error) bool {
	if r.deadline.IsZero() {
		r.deadline = time.Now().Add(r.array.Patience)
		r.array.Notef("%v; trying again for up to %v", failure, r.array.Patience)
	}
	return time.Now().Before(r.deadline)
}

func (r *retry) giveUp(failure error) error {
	return fmt.Errorf("gave up after %v: %w", r.array.Patience, failure)
}

// squeue returns the first answer of the controller. A job that it has forgotten is an empty answer.
func (a Array) squeue(ctx context.Context, args ...string) (string, error) {
	var answer string
	retry := a.newRetry()
	err := a.poll(ctx, func() (bool, error) {
		out, failure := run(ctx, "squeue", args...)
		switch {
		case failure == nil:
			answer = out
			return true, nil
		case ctx.Err() != nil:
			return false, ctx.Err()
		case errors.Is(failure, errNotStarted):
			return false, failure
		case strings.Contains(failure.Error(), "Invalid job id"):
			return true, nil
		case retry.allows(failure):
			return false, nil
		}
		return false, retry.giveUp(failure)
	})
	return answer, err
}

// Wait returns when no task of the job is queued or running.
func (a Array) Wait(ctx context.Context, job Job) error {
	id, cluster, elsewhere := strings.Cut(string(job), ";")
	args := []string{"--noheader", "--all", "--format=%i", "--jobs=" + id}
	if elsewhere {
		args = append(args, "--clusters="+cluster)
	}
	return a.poll(ctx, func() (bool, error) {
		out, err := a.squeue(ctx, args...)
		for line := range strings.Lines(out) {
			if strings.HasPrefix(strings.TrimSpace(line), id) { // other lines name the cluster
				return false, nil
			}
		}
		return true, err
	})
}

// Collect gives the files of a job that has ended time to show on this machine, and then drops the job's record.
// late returns the tasks whose files are not there yet; some may remain when the patience has run out.
func (a Array) Collect(ctx context.Context, late func() ([]int, error)) error {
	retry := a.newRetry()
	err := a.poll(ctx, func() (bool, error) {
		tasks, err := late()
		if err != nil || len(tasks) == 0 {
			return true, err
		}
		return !retry.allows(fmt.Errorf("the array has ended, but the tasks %v have left no shard yet (their logs are in %s)", tasks, a.Logs())), nil
	})
	if err != nil {
		return err
	}
	return os.Remove(a.record())
}
