package model

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/stochknap/skp/harness/internal/chart"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/sim"
)

// Answer is a decision with its exact score. Its JSON is public; docs/reference/json.md describes it.
// A family sets Status, Value, Accuracy, a bound, Details, Warnings and the fields on rules, and the harness the rest.
type Answer struct {
	Instance   string
	Model      string
	Solver     string
	Status     solvers.Status
	Value      float64
	Accuracy   float64
	UpperBound *float64
	LowerBound *float64 // in place of UpperBound, for a Minimiser
	Goal       Goal
	// Posed is the score that Status and UpperBound are about, where that is not Value.
	Posed      *Score
	Details    Details
	Forecast   *Forecast // nil unless weights come from observations or scenarios
	Simulation *Simulation
	State      Choice
	Warnings   []string
	// Observations counts those behind each item's weight, with 0 for none. It is nil if no item has any.
	Observations []int
	Sources      Sources

	Names       Names // nil if no item has one
	Explanation []Alternative

	Elapsed    time.Duration // of the solver alone
	Work       int           // of the solver, in nodes as package work counts them; 0 if it counts none
	Infeasible error         // why the problem does not allow the decision; that fails a solver, but not an evaluation

	Violations []string // the rules that the decision breaks, in the user's words
	NoDecision bool     // the solver proved that the rules allow no decision, or found none; there is then no value
	Conflict   []string // with the status Infeasible, rules that cannot all hold, in the user's words
}

// Score is the objective of a decision.
type Score struct{ Value, Accuracy float64 }

// Details is a family's part of an answer.
type Details interface {
	// Fields returns a struct whose JSON keys join those of the answer. Items count from 1 in it.
	Fields() any
	// Solution returns the result as the family's package under solvers gives it.
	Solution() any
	// Brief returns the decision in a few words, for a cell of results.csv.
	Brief() string
	// Describe returns the lines that follow the expected return, and the decision's table, which may be empty.
	Describe(Names) ([]Line, table.Table)
	// Simulate runs the decision on random draws.
	Simulate(context.Context, sim.Options) (sim.Summary, error)
	// Plot draws the figure that suits the model.
	Plot(ctx context.Context, title string, names Names) (*chart.Figure, error)
}

// Line is a labelled line of an answer as text.
type Line struct{ Label, Text string }

// Linef returns a line with formatted text.
func Linef(label, format string, args ...any) Line {
	return Line{Label: label, Text: fmt.Sprintf(format, args...)}
}

// Simulation is the summary of simulated runs.
type Simulation struct {
	Samples   int        `json:"samples"`
	Mean      float64    `json:"mean"`
	Low       float64    `json:"low"`
	High      float64    `json:"high"`
	Overflow  float64    `json:"overflow_probability"`
	Quantiles []Quantile `json:"quantiles,omitempty"`
}

// Quantile is a quantile of the return.
type Quantile struct {
	Level float64 `json:"level"`
	Value float64 `json:"value"`
}

// PolicyAnswer returns the answer for a policy. An optimal one bounds the optimum to within its accuracy.
func PolicyAnswer(status solvers.Status, value, accuracy float64, optimal bool, details Details) *Answer {
	a := &Answer{Status: status, Value: value, Accuracy: accuracy, Details: details}
	if optimal {
		a.UpperBound = new(value + accuracy)
	}
	if status == solvers.Limit {
		a.Warnings = []string{"the value is less accurate than the usual 1e-5; see its accuracy"}
	}
	return a
}

// Brief returns the decision in a few words, for a table cell.
func (a *Answer) Brief() string {
	if len(a.Conflict) > 0 {
		return "conflict: " + strings.Join(a.Conflict, "; ")
	}
	return a.Details.Brief()
}

// Simulate adds a simulation of the decision, if there is one.
func (a *Answer) Simulate(ctx context.Context, opts sim.Options) error {
	if a.NoDecision {
		return nil
	}
	s, err := a.Details.Simulate(ctx, opts)
	if err != nil {
		return err
	}
	a.Simulation = &Simulation{Samples: s.Samples, Mean: s.Mean, Low: s.Low, High: s.High, Overflow: s.Overflow}
	for i, value := range s.Quantiles {
		a.Simulation.Quantiles = append(a.Simulation.Quantiles, Quantile{opts.Quantiles[i], value})
	}
	return nil
}

// MarshalJSON writes one flat object: the score, then the family's fields, then what was asked for besides.
func (a *Answer) MarshalJSON() ([]byte, error) {
	score := struct {
		Instance   string         `json:"instance,omitempty"`
		Model      string         `json:"model"`
		Solver     string         `json:"solver,omitempty"`
		Status     solvers.Status `json:"status"`
		Value      *float64       `json:"value,omitempty"`
		Accuracy   *float64       `json:"accuracy,omitempty"`
		UpperBound *float64       `json:"upper_bound,omitempty"`
		LowerBound *float64       `json:"lower_bound,omitempty"`
		Conflict   []string       `json:"conflict,omitempty"`
		Violations []string       `json:"violations,omitempty"`
	}{a.Instance, a.Model, a.Solver, a.Status, &a.Value, &a.Accuracy, a.UpperBound, a.LowerBound, a.Conflict, a.Violations}
	if a.NoDecision {
		score.Value = nil
		score.Accuracy = nil
	}
	extras := struct {
		Forecast     *Forecast   `json:"forecast,omitempty"`
		Simulation   *Simulation `json:"simulation,omitempty"`
		State        Choice      `json:"state,omitempty"`
		Observations []int       `json:"observations,omitempty"`
		Warnings     []string    `json:"warnings,omitempty"`
	}{a.Forecast, a.Simulation, a.State, a.Observations, a.Warnings}
	return joinObjects(score, a.Details.Fields(), a.itemFields(), a.Sources, extras)
}

// joinObjects returns one JSON object with the keys of several structs, in their order.
func joinObjects(parts ...any) ([]byte, error) {
	joined := []byte{'{'}
	for _, part := range parts {
		object, err := json.Marshal(part)
		if err != nil {
			return nil, err
		}
		members := object[1 : len(object)-1]
		if len(members) > 0 && len(joined) > 1 {
			joined = append(joined, ',')
		}
		joined = append(joined, members...)
	}
	return append(joined, '}'), nil
}
