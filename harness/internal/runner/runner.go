// Package runner runs jobs in parallel, saves each as it finishes, and splits a plan into shards. It knows no model.
package runner

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/stochknap/skp/harness/internal/manifest"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers"
)

// The statuses that a job may have besides those of package solvers.
const (
	// Failed is the status of a job that gave no answer.
	Failed = "failed"
	// NoDecision is the status of a job that found no decision within the rules, and did not prove that there is none.
	NoDecision = "no-decision"
)

// Outcome is what a job produced.
type Outcome struct {
	Status     string    `json:"status"`
	Value      float64   `json:"value"`
	Accuracy   float64   `json:"accuracy,omitempty"`
	UpperBound *float64  `json:"upper_bound,omitempty"`
	LowerBound *float64  `json:"lower_bound,omitempty"`
	Decision   string    `json:"decision,omitempty"`
	Simulated  []float64 `json:"simulated,omitempty"` // the mean and the ends of its interval
	Warnings   []string  `json:"warnings,omitempty"`
	Error      string    `json:"error,omitempty"`
	Seconds    float64   `json:"seconds"`
	Work       int       `json:"work,omitempty"` // as the solver counts it; 0 if it counts none

	Retries Retries `json:"retries,omitzero"`

	Thresholds []model.Threshold `json:"thresholds,omitempty"` // of a policy that has them

	solve.Record
}

// Retries tells of the earlier runs in which a job failed.
type Retries struct {
	Count     int    `json:"count"`
	LastError string `json:"last_error"`
}

// Options sets up a run.
type Options struct {
	Workers int
	Journal *Journal // nil runs everything and saves nothing
	Done    func()   // called once for each job that has a row, from any goroutine; may be nil
}

// Run returns the outcome of each job. A job that fails or panics is an outcome like any other.
// An error means that ctx ended or that the journal could not be written; the work so far is saved.
func Run(ctx context.Context, jobs []manifest.Job, opts Options) ([]Outcome, error) {
	outcomes := make([]Outcome, len(jobs))
	var first, fallbacks []int
	for i := range jobs {
		if !jobs[i].Fallback {
			first = append(first, i)
		}
	}
	if err := runSome(ctx, jobs, first, outcomes, opts); err != nil {
		return outcomes, err
	}
	proofs := map[*manifest.Instance]Outcome{}
	for i, o := range outcomes {
		if o.Status == string(solvers.Optimal) || o.Status == string(solvers.Infeasible) {
			proofs[jobs[i].Instance] = Outcome{Status: o.Status, Value: o.Value, Accuracy: o.Accuracy}
		}
	}
	for i := range jobs {
		if jobs[i].Fallback {
			var proven bool
			if outcomes[i], proven = proofs[jobs[i].Instance]; !proven {
				fallbacks = append(fallbacks, i)
			}
		}
	}
	return outcomes, runSome(ctx, jobs, fallbacks, outcomes, opts)
}

// runSome fills in the outcomes of the jobs at some positions.
func runSome(ctx context.Context, jobs []manifest.Job, positions []int, outcomes []Outcome, opts Options) error {
	group, ctx := errgroup.WithContext(ctx)
	var next atomic.Int64
	for range min(opts.Workers, len(positions)) {
		group.Go(func() error {
			for n := int(next.Add(1)) - 1; n < len(positions); n = int(next.Add(1)) - 1 {
				i := positions[n]
				var saved bool
				if outcomes[i], saved = opts.Journal.Find(&jobs[i]); !saved {
					// A plan of fewer jobs than workers lends the others to its simulations.
					outcomes[i] = execute(ctx, &jobs[i], max(opts.Workers/len(positions), 1))
					if ctx.Err() != nil { // the job may have been cut short
						return ctx.Err()
					}
					if err := opts.Journal.add(&jobs[i], &outcomes[i]); err != nil {
						return err
					}
				}
				if opts.Done != nil && !jobs[i].Reference {
					opts.Done()
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func execute(ctx context.Context, job *manifest.Job, workers int) (outcome Outcome) {
	start := time.Now()
	var record solve.Record
	if !job.Reference {
		ctx = solve.WithRecord(ctx, &record)
	}
	failure := func(cause string) Outcome {
		record.Trace = nil
		oneLine := strings.Join(strings.Fields(strings.ToValidUTF8(cause, "?")), " ")
		return Outcome{Status: Failed, Error: oneLine, Seconds: time.Since(start).Seconds(), Record: record}
	}
	defer func() {
		if cause := recover(); cause != nil {
			outcome = failure(fmt.Sprint("panic: ", cause))
		}
	}()
	settings := job.Entry.Settings
	settings.Seed, settings.Workers = job.Seed, workers
	a, err := job.Solver.Solve(ctx, job.Problem, settings)
	if err != nil {
		return failure(err.Error())
	}
	record.Stderr = "" // only a failure needs explaining
	outcome = Outcome{
		Status: string(a.Status), Value: a.Value, Accuracy: a.Accuracy, UpperBound: a.UpperBound, LowerBound: a.LowerBound,
		Decision: a.Brief(), Warnings: job.Problem.SolverWarnings(a), Seconds: a.Elapsed.Seconds(),
		Work: a.Work, Thresholds: a.Thresholds(job.Problem.Names), Record: record,
	}
	if a.NoDecision && a.Status != solvers.Infeasible {
		outcome.Status = NoDecision
	}
	if a.Posed != nil { // solvers are compared on what they were asked to maximise
		outcome.Value, outcome.Accuracy = a.Posed.Value, a.Posed.Accuracy
		outcome.Trace = nil
	} else if s := a.Simulation; s != nil {
		outcome.Simulated = []float64{s.Mean, s.Low, s.High}
	}
	return outcome
}
