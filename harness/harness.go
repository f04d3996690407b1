// Package harness builds an skp command that also has your own solvers.
//
// A manifest names such a solver like any other. It returns a decision, and the harness scores that
// itself. An error, a panic, a decision that the problem does not allow, or no answer within the
// time limit becomes a failed row.
package harness

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"slices"
	"syscall"

	"github.com/stochknap/skp/harness/internal/cli"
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

// Job is the solver's own copy of a valid problem. Exactly one of the four is not nil.
type Job struct {
	Static   *static.Problem
	Adaptive *adaptive.Problem
	Burglar  *burglar.Problem
	Markov   *markov.Problem

	Seed   uint64         // use no other randomness, and runs will repeat
	Params map[string]any // the manifest's params table, as TOML gives it; do not change it
}

// Decision is a solver's answer. Set the fields for the job's model. Items are indices into the problem's.
type Decision struct {
	Counts                     []int             // static
	Bands                      []adaptive.Band   // adaptive
	Stretches                  []burglar.Stretch // burglar
	AcceptBelow, ContinueBelow []float64         // markov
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
		registry = append(registry, solve.External(name, decider(solvers[name])))
	}
	return cli.Run(ctx, args, stdout, stderr, registry)
}

func decider(solver Solver) solve.Decider {
	return func(ctx context.Context, p *problem.Problem, s solve.Settings) (solve.Decision, error) {
		p, err := p.Copy() // so that a solver cannot change what it is scored on
		if err != nil {
			return solve.Decision{}, err
		}
		d, err := solver.Solve(ctx, Job{p.Static, p.Adaptive, p.Burglar, p.Markov, s.Seed, s.Params})
		decision := solve.BurglarDecision(d.Stretches)
		decision.Counts, decision.AcceptBelow, decision.ContinueBelow, decision.Bands = d.Counts, d.AcceptBelow, d.ContinueBelow, []solve.Band{}
		for _, b := range d.Bands {
			decision.Bands = append(decision.Bands, solve.Band{RemainingFrom: b.RemainingFrom, HeldBelow: b.HeldBelow, Items: solve.Renumber(b.Items, 1)})
		}
		return decision, err
	}
}
