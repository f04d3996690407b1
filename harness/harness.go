// Package harness gives Go programs what the skp command has.
//
// [Load] reads a problem file, and [Wrap] takes a problem of the packages under solvers. [Problem.Solve]
// runs any solver on it, and [Problem.Evaluate] scores a decision. Both return an [Answer], whose JSON
// is what the command prints with --format json.
//
// [Main] builds an skp command that also has your own solvers.
//
// A manifest names such a solver like any other. It returns a decision, and the harness scores that
// itself. An error, a panic, a decision that the problem does not allow, or no answer within the
// time limit becomes a failed row.
package harness

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"reflect"
	"slices"
	"sync/atomic"
	"syscall"

	"github.com/stochknap/skp/harness/internal/cli"
	"github.com/stochknap/skp/harness/internal/external"
	"github.com/stochknap/skp/harness/internal/model"
	markovmodel "github.com/stochknap/skp/harness/internal/models/markov"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/static"
)

// Solver decides one problem. Several goroutines may call it at once. It should return soon after ctx ends.
type Solver interface {
	Solve(ctx context.Context, job Job) (Decision, error)
}

// Job is the solver's own copy of a valid problem. Problem is set for every model.
// For these four families, the field of the family holds the same pointer, and the others are nil.
type Job struct {
	Static   *static.Problem
	Adaptive *adaptive.Problem
	Burglar  *burglar.Problem
	Markov   *markov.Problem

	Seed   uint64         // use no other randomness, and runs will repeat
	Params map[string]any // the manifest's params table, as TOML gives it; do not change it

	Model   string // as a problem file names it
	Problem any    // a pointer to the Problem of the model's package under solvers

	EvaluationLimit int // how often Evaluate may be called; 0 for no limit

	offer    func(Decision)
	evaluate func(Decision) (model.Valuation, error)
}

// Offer hands in a decision before Solve returns, and may be called from any goroutine. The decision is copied,
// timed and later scored for the study's trace. The last one offered by the time limit is the answer if Solve
// then returns the context's error, or if it returns an empty Decision.
func (j Job) Offer(decision Decision) {
	if j.offer != nil {
		j.offer(decision)
	}
}

// Decision is a solver's answer. Set the fields for the job's model. Items are indices into the problem's.
type Decision struct {
	Counts                     []int             // static
	Bands                      []adaptive.Band   // adaptive
	Stretches                  []burglar.Stretch // burglar
	AcceptBelow, ContinueBelow []float64         // markov

	// Other, if not nil, is the decision for any model, and the fields above are ignored. It is a json.RawMessage
	// with what a command would print, or the value that the model's package under solvers takes as a decision.
	Other any
}

// forScoring returns the decision in the form that the problem's family scores.
func (d Decision) forScoring(p *problem.Problem) (any, error) {
	text, isJSON := d.Other.(json.RawMessage)
	if isJSON {
		return p.ParseDecision(text)
	}
	if d.Other != nil {
		return d.Other, nil
	}
	switch p.Instance.Library().(type) {
	case *static.Problem:
		return d.Counts, nil
	case *adaptive.Problem:
		return d.Bands, nil
	case *burglar.Problem:
		return d.Stretches, nil
	case *markov.Problem:
		return markovmodel.Decision{AcceptBelow: d.AcceptBelow, ContinueBelow: d.ContinueBelow}, nil
	}
	return nil, nil // the family says what is missing
}

// Main runs the skp command with these solvers added, by name, and exits.
// The first Ctrl-C stops it in good order, and the second at once.
func Main(solvers map[string]Solver) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // under nohup, a run outlives the login
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop)
	os.Exit(Run(ctx, os.Args[1:], os.Stdout, os.Stderr, solvers))
}

// Run is Main for a caller that keeps control: it takes the arguments after the program's name, and returns the exit status.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer, solvers map[string]Solver) int {
	registry := slices.Clone(solve.Builtin)
	for _, name := range slices.Sorted(maps.Keys(solvers)) {
		if name == "" || slices.Contains(registry.Names(""), name) {
			fmt.Fprintf(stderr, "skp: a solver cannot be named %q\n", name)
			return 2
		}
		registry = append(registry, external.Solver(name, decider(solvers[name])))
	}
	return cli.Run(ctx, args, stdout, stderr, registry)
}

func decider(solver Solver) external.Decider {
	return func(ctx context.Context, p *problem.Problem, s solve.Settings, attempt *external.Attempt) (any, error) {
		own, err := p.Copy() // so that a solver cannot change what it is scored on
		if err != nil {
			return nil, err
		}
		job := Job{Model: p.Model, Problem: own.Instance.Library(), Seed: s.Seed, Params: s.Params}
		job.Static, _ = job.Problem.(*static.Problem)
		job.Adaptive, _ = job.Problem.(*adaptive.Problem)
		job.Burglar, _ = job.Problem.(*burglar.Problem)
		job.Markov, _ = job.Problem.(*markov.Problem)
		var offered atomic.Bool
		job.offer = func(decision Decision) {
			offered.Store(true)
			attempt.Offer(external.Clone(decision).forScoring(p)) // a search goes on changing its slices
		}
		job.EvaluationLimit = s.EvaluationLimit
		job.evaluate = func(decision Decision) (model.Valuation, error) {
			scored, err := external.Clone(decision).forScoring(p)
			if err != nil {
				return model.Valuation{}, err
			}
			return attempt.Evaluate(ctx, scored)
		}
		decision, err := solver.Solve(ctx, job)
		if errors.Is(err, ErrEvaluationLimit) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		if (offered.Load() || attempt.Evaluations() > 0) && reflect.ValueOf(decision).IsZero() {
			return nil, nil
		}
		return decision.forScoring(p)
	}
}
