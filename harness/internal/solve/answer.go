package solve

import (
	"context"
	"time"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/adaptive"
	"github.com/stochknap/skp/solvers/burglar"
	"github.com/stochknap/skp/solvers/markov"
	"github.com/stochknap/skp/solvers/sim"
)

// Answer is a decision with its exact score. Its JSON is public; docs/commands.md describes it. Items count from 1 in it.
type Answer struct {
	Instance   string         `json:"instance,omitempty"`
	Model      string         `json:"model"`
	Solver     string         `json:"solver,omitempty"`
	Status     solvers.Status `json:"status"`
	Value      float64        `json:"value"`
	Accuracy   float64        `json:"accuracy"`
	UpperBound *float64       `json:"upper_bound,omitempty"`

	Decision
	OverflowProbability *float64    `json:"overflow_probability,omitempty"`
	OverflowAccuracy    *float64    `json:"overflow_accuracy,omitempty"`
	Feasible            *bool       `json:"feasible,omitempty"`
	Nodes               int         `json:"nodes,omitempty"`
	FirstItem           *int        `json:"first_item,omitempty"` // 0 to stop at once
	Values              []float64   `json:"values,omitempty"`
	OnArrival           [][]Stretch `json:"on_arrival,omitempty"`

	Simulation *Simulation  `json:"simulation,omitempty"`
	State      *StateAnswer `json:"state,omitempty"`
	Warnings   []string     `json:"warnings,omitempty"`

	Elapsed  time.Duration    `json:"-"` // of the solver alone
	Adaptive *adaptive.Policy `json:"-"`
	Burglar  *burglar.Policy  `json:"-"`
	Markov   *markov.Policy   `json:"-"`

	simulate   func(context.Context, sim.Options) (sim.Summary, error)
	infeasible error
}

// Stretch is a Markov policy's action up to a held value.
type Stretch struct {
	Below  float64 `json:"below"`
	Action string  `json:"action"`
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

// Simulate adds a simulation of the decision.
func (a *Answer) Simulate(ctx context.Context, opts sim.Options) error {
	s, err := a.simulate(ctx, opts)
	if err != nil {
		return err
	}
	a.Simulation = &Simulation{Samples: s.Samples, Mean: s.Mean, Low: s.Low, High: s.High, Overflow: s.Overflow}
	for i, value := range s.Quantiles {
		a.Simulation.Quantiles = append(a.Simulation.Quantiles, Quantile{opts.Quantiles[i], value})
	}
	return nil
}

// policyAnswer starts the answer for a policy. An optimal one bounds the optimum to within its accuracy.
func policyAnswer(status solvers.Status, value, accuracy float64, optimal bool) *Answer {
	a := &Answer{Status: status, Value: value, Accuracy: accuracy}
	if optimal {
		a.UpperBound = new(value + accuracy)
	}
	if status == solvers.Limit {
		a.Warnings = []string{"the value is less accurate than the usual 1e-5; see its accuracy"}
	}
	return a
}
