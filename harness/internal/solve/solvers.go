// Package solve runs any solver on any problem and gives all their answers one form.
package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

// Func solves a problem of the solver's family.
type Func func(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error)

// Solver is a method for one family of models, or for all if Family is empty.
type Solver struct {
	Name    string
	Family  problem.Family
	Exact   bool     // it bounds the optimum, unless it scores by sampling
	Options []string // what it takes besides samples and time_limit
	Run     Func
	Summary string
}

var sampling, limited = []string{"evaluator"}, []string{"gap", "node_limit"}

// Builtin lists the solvers. The first of each family is its default.
var Builtin = Registry{
	{"branch-and-bound", problem.Static, true, limited, branchAndBound, "proves the optimum, or bounds its distance from it"},
	{"exhaustive", problem.Static, true, sampling, sampled(static.Exhaustive), "tries every vector in a box that holds the optimum"},
	{"local-search", problem.Static, false, nil, heuristic(static.LocalSearch), "trades one type for another until nothing gains"},
	{"coordinate", problem.Static, false, sampling, coordinate, "the thesis's heuristic: one count at a time"},
	{"single-type", problem.Static, false, nil, heuristic(static.SingleType), "the best count of the best type alone"},
	{"dp", problem.Adaptive, true, nil, adaptiveRule(adaptive.Optimal), "the optimal policy"},
	{"policy-two", problem.Adaptive, true, nil, adaptiveRule(adaptive.PolicyTwo), "the optimal policy in closed form, for one or two exponential types"},
	{"policy-n", problem.Adaptive, false, nil, adaptiveRule(adaptive.PolicyN), "the thesis's Policy n"},
	{"greedy", problem.Adaptive, false, nil, adaptiveRule(adaptive.Greedy), "the highest unit value below its critical curve"},
	{"look-ahead", problem.Adaptive, false, nil, adaptiveRule(adaptive.LookAhead), "the best action if it were the last"},
	{"single-type", problem.Adaptive, false, nil, adaptiveRule(adaptive.SingleType), "the best policy with one type"},
	{"dp", problem.Burglar, true, nil, burglarRule(burglar.Optimal), "the optimal policy and its switch points"},
	{"look-ahead", problem.Burglar, false, nil, burglarRule(burglar.LookAhead), "the best action if it were the last"},
	{"single-type", problem.Burglar, false, nil, burglarRule(burglar.SingleType), "the best policy with one type"},
	{"dp", problem.Markov, true, nil, markovRule(markov.Optimal), "the optimal thresholds"},
	{"look-ahead", problem.Markov, false, nil, markovRule(markov.LookAhead), "the thresholds if the next item were the last"},
}

// Registry is a list of solvers.
type Registry []Solver

// Names returns the solvers' names, each once: those for a family, or all for "".
func (r Registry) Names(family problem.Family) (names []string) {
	for _, s := range r {
		if (family == "" || s.Serves(family)) && !slices.Contains(names, s.Name) {
			names = append(names, s.Name)
		}
	}
	return names
}

// Serves reports whether the solver takes problems of a family.
func (s *Solver) Serves(family problem.Family) bool { return s.Family == "" || s.Family == family }

// Find returns the solver of that exact name for a family, its default for "", or nil.
func (r Registry) Find(name string, family problem.Family) *Solver {
	for i := range r {
		if r[i].Serves(family) && (r[i].Name == name || name == "") {
			return &r[i]
		}
	}
	return nil
}

// Choose is Find for a name that a user typed.
func (r Registry) Choose(name string, p *problem.Problem) (*Solver, error) {
	if name != "" {
		var err error
		if name, err = input.Choose(name, r.Names(p.Family)); err != nil {
			return nil, fmt.Errorf("for the model %s, %w", p.Model, err)
		}
	}
	return r.Find(name, p.Family), nil
}

// The evaluators.
const (
	Exact      = "exact"
	MonteCarlo = "monte-carlo"
)

// Evaluators lists them.
var Evaluators = []string{Exact, MonteCarlo}

// defaultSamples is the number of scenarios of the Monte Carlo evaluator.
const defaultSamples = 10_000

// Settings are everything besides the problem that an answer depends on.
type Settings struct {
	Evaluator string         `json:"evaluator,omitempty"` // "" is Exact
	Samples   int            `json:"samples,omitempty"`   // if not 0, the answer is also simulated
	TimeLimit time.Duration  `json:"time_limit,omitempty"`
	Gap       float64        `json:"gap,omitempty"`
	NodeLimit int            `json:"node_limit,omitempty"`
	Params    map[string]any `json:"params,omitempty"` // for the user's own solver
	Seed      uint64         `json:"-"`
	Workers   int            `json:"-"` // of a simulation; the result does not depend on it

	untimed context.Context // the context of Solve, before TimeLimit is put on it
}

// Takes reports whether an option means something to the solver.
func (s *Solver) Takes(option string) bool {
	return option == "samples" || option == "time_limit" || slices.Contains(s.Options, option)
}

// Bounds reports whether the solver gives an upper bound with these settings.
func (s *Solver) Bounds(settings Settings) bool { return s.Exact && settings.Evaluator != MonteCarlo }

// Solve runs the solver within its time limit and then, if samples are asked for, simulates its answer.
func (s *Solver) Solve(ctx context.Context, p *problem.Problem, settings Settings) (*Answer, error) {
	answer, err := s.Answer(ctx, p, settings)
	if opts := settings.Simulation(); err == nil && opts.Samples > 0 && ctx.Err() == nil {
		err = answer.Simulate(ctx, opts)
	}
	return answer, err
}

// Simulation returns the simulation that the settings ask for, which has no samples if they ask for none.
func (s Settings) Simulation() sim.Options {
	if s.Evaluator == MonteCarlo {
		s.Samples = cmp.Or(s.Samples, defaultSamples)
	}
	return sim.Options{Samples: s.Samples, Seed: s.Seed, Workers: s.Workers}
}

// Answer is Solve without the simulation.
func (s *Solver) Answer(ctx context.Context, p *problem.Problem, settings Settings) (*Answer, error) {
	settings.Samples = settings.Simulation().Samples
	settings.untimed = ctx
	limited, start := ctx, time.Now()
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, settings.TimeLimit)
		defer cancel()
	}
	answer, err := s.Run(limited, p, settings)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("no answer within the time limit of %v", settings.TimeLimit)
	} else if err != nil {
		return nil, err
	}
	answer.Model, answer.Solver, answer.Elapsed = p.Model, s.Name, cmp.Or(answer.Elapsed, time.Since(start))
	if answer.infeasible != nil {
		return nil, answer.infeasible
	}
	return answer, nil
}
