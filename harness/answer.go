package harness

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/render"
	"github.com/stochknap/skp/harness/internal/solve"
	"github.com/stochknap/skp/solvers"
)

// Answer is a decision with its exact score. Its fields are for reading: changing them changes neither its JSON nor its text.
type Answer struct {
	Model      string
	Solver     string // "" for a decision that was only evaluated
	Status     solvers.Status
	Value      float64 // the expected return, or what the model minimises; NaN if the solver has no decision
	Accuracy   float64 // of Value
	UpperBound float64 // no decision is worth more; +Inf if the solver gives no bound
	LowerBound float64 // if the model minimises, no decision has a smaller value; −Inf if there is no such bound
	Minimises  bool    // a smaller Value is better
	Feasible   bool    // false if there is no decision, or if the one that was evaluated is not shown to meet the problem's limits

	Violations []string // the rules that an evaluated decision breaks
	Conflict   []string // with the status solvers.Infeasible, rules that cannot all hold

	// Solution is the result as the model's package under solvers gives it: a static.Solution, or a pointer
	// to the Policy of adaptive, kept, burglar, markov, sequential or arrivals. A policy says what to do
	// in any state.
	Solution any

	Forecast   *Forecast       // nil unless weights come from observations or scenarios
	Simulation *Simulation     // nil unless samples were asked for
	State      json.RawMessage // the "state" object of the JSON; nil unless Options.State was given
	Warnings   []string
	Elapsed    time.Duration // of the solver alone

	// Observations counts the past observations behind each item's weight. It is nil if no weight comes from a sheet of them.
	Observations []int

	problem *Problem
	inner   *solve.Answer
}

// Forecast is how a decision is expected to do on new events.
type Forecast struct{ OverflowProbability, Value float64 }

// Simulation is the summary of simulated runs.
type Simulation struct {
	Samples   int
	Mean      float64
	Low, High float64 // the 95% interval for the mean
	Overflow  float64 // the share of runs that overflowed or failed
	Quantiles []Quantile
}

// Quantile is the return that a share Level of the runs did not exceed.
type Quantile struct{ Level, Value float64 }

func (p *Problem) newAnswer(inner *solve.Answer) (*Answer, error) {
	if p.oneOfAList {
		inner.Instance = p.name
	}
	a := &Answer{
		Model:      inner.Model,
		Solver:     inner.Solver,
		Status:     inner.Status,
		Value:      inner.Value,
		Accuracy:   inner.Accuracy,
		UpperBound: math.Inf(1),
		LowerBound: math.Inf(-1),
		Minimises:  inner.Goal.Minimises(),
		Feasible:   inner.Infeasible == nil && !inner.NoDecision,
		Violations: inner.Violations,
		Conflict:   inner.Conflict,
		Solution:   inner.Details.Solution(),
		Simulation: newSimulation(inner.Simulation),
		Warnings:   inner.Warnings,
		Elapsed:    inner.Elapsed,
		problem:    p,
		inner:      inner,
	}
	a.Observations = slices.Clone(inner.Observations)
	if inner.Forecast != nil {
		a.Forecast = new(Forecast(*inner.Forecast))
	}
	if inner.NoDecision {
		a.Value = math.NaN()
	}
	if inner.UpperBound != nil {
		a.UpperBound = *inner.UpperBound
	}
	if inner.LowerBound != nil {
		a.LowerBound = *inner.LowerBound
	}
	if inner.State != nil {
		state, err := json.Marshal(inner.State)
		if err != nil {
			return nil, err
		}
		a.State = state
	}
	return a, nil
}

func newSimulation(s *model.Simulation) *Simulation {
	if s == nil {
		return nil
	}
	simulation := &Simulation{Samples: s.Samples, Mean: s.Mean, Low: s.Low, High: s.High, Overflow: s.Overflow}
	for _, q := range s.Quantiles {
		simulation.Quantiles = append(simulation.Quantiles, Quantile(q))
	}
	return simulation
}

var errNoAnswer = errors.New("the answer came from neither Solve nor Evaluate")

// MarshalJSON returns the object that the command prints with --format json.
func (a Answer) MarshalJSON() ([]byte, error) {
	if a.inner == nil {
		return nil, errNoAnswer
	}
	return json.Marshal(a.inner)
}

// String returns the text that the command prints.
func (a Answer) String() string {
	if a.inner == nil {
		return ""
	}
	return render.Text(a.problem.inner, a.inner)
}

// Plot returns the figure that --plot draws, as a file of the format "png", "svg" or "pdf".
func (a Answer) Plot(ctx context.Context, format string) ([]byte, error) {
	if a.inner == nil {
		return nil, errNoAnswer
	}
	title := a.problem.name
	if a.inner.Solver != "" {
		title = fmt.Sprintf("%s: %s", title, a.inner.Solver)
	}
	return render.Plot(ctx, a.problem.inner, a.inner, title, format)
}
