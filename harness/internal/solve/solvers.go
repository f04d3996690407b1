// Package solve lists the solvers, and runs any of them on any problem. Both skp solve and a
// study's jobs take this path. The packages external, whatif and render build on it.
package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/stochknap/skp/harness/internal/input"
	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/internal/work"
)

// Settings and Answer are the same for every model.
type (
	Settings = model.Settings
	Answer   = model.Answer
)

// Evaluators lists the ways in which a solver may score its candidates.
var Evaluators = []string{model.Exact, model.MonteCarlo}

// RunFunc solves a problem of a family that its solver serves.
type RunFunc func(ctx context.Context, p *problem.Problem, s Settings) (*Answer, error)

// Solver is a method for one family of models, or for all if Family is empty.
type Solver struct {
	Name    string
	Family  string
	Exact   bool     // it bounds the optimum, unless it scores by sampling
	Options []string // what it takes besides samples and time_limit
	Run     RunFunc
	Summary string
}

// Registry is a list of solvers.
type Registry []Solver

// Builtin lists the families' own solvers. The first of each family is its default.
var Builtin = builtin()

func builtin() Registry {
	var registry Registry
	for _, family := range models.Families {
		for _, s := range family.Solvers {
			registry = append(registry, Solver{
				Name: s.Name, Family: family.Name, Exact: s.Exact, Options: s.Options,
				Run: traced(s), Summary: s.Summary,
			})
		}
	}
	return registry
}

// traced makes a family's solver fill in the record of its run, if one is wanted.
func traced(solver model.Solver) RunFunc {
	run := solver.Run
	return func(ctx context.Context, p *problem.Problem, settings Settings) (*Answer, error) {
		record := RecordOf(ctx)
		if slices.Contains(solver.Options, "evaluation_limit") {
			return traceEvaluations(ctx, cmp.Or(record, &Record{}), run, p.Instance, settings)
		}
		if record == nil {
			return run(ctx, p.Instance, settings)
		}
		goal := model.GoalOf(p.Instance)
		return traceProgress(ctx, record, goal, func(watched context.Context) (*Answer, error) {
			if settings.Evaluator == model.MonteCarlo { // what it would report are estimates
				return run(ctx, p.Instance, settings)
			}
			return run(watched, p.Instance, settings)
		})
	}
}

// Names returns the solvers' names, each once: those for a family, or all for "".
func (r Registry) Names(family string) (names []string) {
	for _, s := range r {
		if (family == "" || s.Serves(family)) && !slices.Contains(names, s.Name) {
			names = append(names, s.Name)
		}
	}
	return names
}

// Serves reports whether the solver takes problems of a family.
func (s *Solver) Serves(family string) bool { return s.Family == "" || s.Family == family }

// Find returns the solver of that exact name for a family, its default for "", or nil.
func (r Registry) Find(name, family string) *Solver {
	for i := range r {
		if r[i].Serves(family) && (r[i].Name == name || name == "") {
			return &r[i]
		}
	}
	return nil
}

// Choose is Find for a name that a user typed.
func (r Registry) Choose(name string, p *problem.Problem) (*Solver, error) {
	if name == "" {
		return r.Find("", p.Family), nil
	}
	name, err := input.Choose(name, r.Names(p.Family))
	if err != nil {
		return nil, fmt.Errorf("for the model %s, %w", p.Model, err)
	}
	return r.Find(name, p.Family), nil
}

// Takes reports whether an option means something to the solver.
func (s *Solver) Takes(option string) bool {
	return option == "samples" || option == "time_limit" || slices.Contains(s.Options, option)
}

// Bounds reports whether the solver bounds the optimum with these settings.
func (s *Solver) Bounds(settings Settings) bool {
	return s.Exact && settings.Evaluator != model.MonteCarlo
}

// Solve runs the solver within its time limit and then, if samples are asked for, simulates its
// answer.
func (s *Solver) Solve(
	ctx context.Context, p *problem.Problem, settings Settings,
) (*Answer, error) {
	answer, err := s.Answer(ctx, p, settings)
	simulation := settings.Simulation()
	if err == nil && simulation.Samples > 0 && ctx.Err() == nil {
		err = answer.Simulate(ctx, simulation)
	}
	return answer, err
}

// untimedKey holds, in a solver's context, the context from before the time limit was put on it.
type untimedKey struct{}

// Untimed returns a solver's context without the solver's own time limit.
func Untimed(ctx context.Context) context.Context {
	outer, ok := ctx.Value(untimedKey{}).(context.Context)
	if !ok {
		return ctx
	}
	return outer
}

// TimeLimitError is the failure of a solver that has no answer when its time is up.
func TimeLimitError(limit time.Duration) error {
	return fmt.Errorf("no answer within the time limit of %v", limit)
}

// Answer is Solve without the simulation.
func (s *Solver) Answer(
	ctx context.Context, p *problem.Problem, settings Settings,
) (*Answer, error) {
	settings.Samples = settings.Simulation().Samples
	start := time.Now()
	limited, counter := work.WithCounter(context.WithValue(ctx, untimedKey{}, ctx))
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(limited, settings.TimeLimit)
		defer cancel()
	}
	if model.GoalOf(p.Instance).Minimises() {
		limited = withNegatedProgress(limited)
	}
	answer, err := s.Run(limited, p, settings)
	if errors.Is(err, context.DeadlineExceeded) && settings.TimeLimit > 0 {
		return nil, TimeLimitError(settings.TimeLimit)
	}
	if err != nil {
		return nil, err
	}
	if answer.Infeasible != nil {
		return nil, answer.Infeasible
	}
	p.Annotate(answer)
	answer.Solver = s.Name
	answer.Work = counter.Nodes()
	answer.Elapsed = cmp.Or(answer.Elapsed, time.Since(start))
	return answer, nil
}

// Score evaluates a decision that came from outside, trusting nothing about it.
func Score(ctx context.Context, p *problem.Problem, decision any) (*Answer, error) {
	answer, err := p.Instance.Score(ctx, decision)
	if err != nil {
		return nil, err
	}
	p.Annotate(answer)
	return answer, nil
}
