package solve

import (
	"context"
	"errors"
	"fmt"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models"
	"github.com/stochknap/skp/harness/internal/problem"
	"github.com/stochknap/skp/harness/internal/stop"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/sim"
)

// Request is what the command skp solve, or a Go program, asks about a problem.
type Request struct {
	Solver string // "" for the model's default
	Settings
	State string // as ParseState reads it; "" for none
	// Plot, if not nil, draws the answer. It gets a copy, since an abandoned drawing goes on
	// reading it.
	Plot func(context.Context, Answer) error
}

// OptionError is a fault in a Request. Its message begins with the option's name.
type OptionError struct{ Err error }

func (e OptionError) Error() string { return e.Err.Error() }
func (e OptionError) Unwrap() error { return e.Err }

// OptionErrorf returns an OptionError whose format begins with the option's name.
func OptionErrorf(format string, args ...any) error {
	return OptionError{Err: fmt.Errorf(format, args...)}
}

// Validate checks the settings that do not depend on the problem.
func (r *Request) Validate() error {
	for _, family := range models.Families {
		if family.CheckSettings == nil {
			continue
		}
		err := family.CheckSettings(r.Settings)
		if err != nil {
			return OptionError{Err: err}
		}
	}
	if r.Samples != 0 {
		err := sim.Options{Samples: r.Samples}.Validate()
		if err != nil {
			return OptionError{Err: err}
		}
	}
	return nil
}

// checkOptions refuses an option that the solver would ignore.
func (r *Request) checkOptions(solver *Solver) error {
	options := []struct {
		name  string
		given bool
	}{
		{"evaluator", r.Evaluator == model.MonteCarlo},
		{"gap", r.Gap != 0},
		{"node_limit", r.NodeLimit != 0},
		{"evaluation_limit", r.EvaluationLimit != 0},
		{"params", r.Params != nil},
	}
	for _, option := range options {
		if option.given && !solver.Takes(option.name) {
			return OptionErrorf("%s: the solver %s does not take this option", option.name,
				solver.Name)
		}
	}
	return nil
}

// Do answers a valid request with one of the registry's solvers.
func (r Registry) Do(ctx context.Context, p *problem.Problem, request Request) (*Answer, error) {
	solver, err := r.Choose(request.Solver, p)
	if err != nil {
		return nil, OptionErrorf("solver: %w", err)
	}
	err = request.checkOptions(solver)
	if err != nil {
		return nil, err
	}
	var state model.State
	if request.State != "" {
		state, err = ParseState(p, request.State)
		if err != nil {
			return nil, OptionErrorf("state: %w", err)
		}
	}
	answer, err := solver.Answer(ctx, p, request.Settings)
	if err != nil {
		return nil, err
	}
	return answer, request.complete(ctx, answer, state)
}

// complete adds the total weight, and the state, the plot and the simulation that the request asks
// for. What is not ready shortly after ctx ends is left out with a warning, so that the answer is
// not lost with it. So is a plot that is too large to draw.
func (r *Request) complete(ctx context.Context, answer *Answer, state model.State) error {
	if answer.NoDecision {
		if r.Plot != nil {
			answer.Warnings = append(answer.Warnings,
				"the plot is left out, since there is no decision to draw")
		}
		return nil
	}
	finishing, cancel := stop.WithGrace(ctx)
	defer cancel()
	simulation := r.Simulation()
	interrupted := errors.Is(ctx.Err(), context.Canceled)
	parts := []struct {
		name   string
		wanted bool
		add    func() error
	}{
		{"state", state != nil, func() error { return addChoice(finishing, answer, state) }},
		{"total weight", true, func() error { return answer.Summarise(finishing, nil) }},
		{"plot", r.Plot != nil, func() error { return r.Plot(finishing, *answer) }},
		{"simulation", simulation.Samples > 0 && !interrupted, func() error {
			return answer.Simulate(finishing, simulation)
		}},
	}
	for _, part := range parts {
		if !part.wanted {
			continue
		}
		err := part.add()
		switch {
		case err == nil:
		case finishing.Err() != nil:
			answer.Warnings = append(answer.Warnings,
				fmt.Sprintf("the %s is left out, since it was not ready in time", part.name))
		case part.name == "plot" && errors.Is(err, solvers.ErrTooLarge):
			answer.Warnings = append(answer.Warnings,
				"the plot is left out, since the problem is too large to draw")
		default:
			return err
		}
	}
	return nil
}

func addChoice(ctx context.Context, answer *Answer, state model.State) error {
	policy, ok := answer.Details.(model.Policy)
	if !ok {
		return fmt.Errorf("the answer of %s has no states", answer.Solver)
	}
	choice, err := policy.Decide(ctx, state)
	if errors.Is(err, solvers.ErrInvalid) {
		return OptionErrorf("state: %w", err)
	}
	if err != nil {
		return err
	}
	answer.State = choice
	return nil
}
