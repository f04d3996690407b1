package model

import (
	"cmp"
	"context"
	"time"

	"github.com/stochknap/skp/solvers/sim"
)

// Func solves an instance of the solver's family.
type Func func(ctx context.Context, in Instance, s Settings) (*Answer, error)

// Solver is a built-in method for a family.
type Solver struct {
	Name    string
	Summary string   // for skp list
	Exact   bool     // it bounds the optimum, unless it scores by sampling
	Options []string // the keys of a manifest that it takes, besides samples and time_limit
	Run     Func
}

// The evaluators.
const (
	Exact      = "exact"
	MonteCarlo = "monte-carlo"
)

// MaxPool is the most weights in the pool of one item.
const MaxPool = 1_000_000

// defaultSamples is the number of scenarios of the Monte Carlo evaluator.
const defaultSamples = 10_000

// Settings are everything besides the problem that an answer depends on.
// Their JSON is part of a job's identity, so a new field must be left out when it is zero.
type Settings struct {
	Evaluator  string         `json:"evaluator,omitempty"` // "" is Exact
	Samples    int            `json:"samples,omitempty"`   // if not 0, the answer is also simulated
	TimeLimit  time.Duration  `json:"time_limit,omitempty"`
	Gap        float64        `json:"gap,omitempty"`
	NodeLimit  int            `json:"node_limit,omitempty"`
	Params     map[string]any `json:"params,omitempty"`     // for the user's own solver
	Pool       int            `json:"pool,omitempty"`       // if not 0, MonteCarlo draws from so many fixed weights
	Stratified bool           `json:"stratified,omitempty"` // the pool holds evenly spaced quantiles
	Seed       uint64         `json:"-"`
	Workers    int            `json:"-"` // of a simulation; the result does not depend on it
	Memory     *Memory        `json:"-"` // nil unless related problems are solved one after another

	Ask             bool `json:"ask,omitempty"`              // a command may ask what decisions are worth
	EvaluationLimit int  `json:"evaluation_limit,omitempty"` // 0 for none
}

// Simulation returns the simulation that the settings ask for, which has no samples if they ask for none.
func (s Settings) Simulation() sim.Options {
	if s.Evaluator == MonteCarlo {
		s.Samples = cmp.Or(s.Samples, defaultSamples)
	}
	return sim.Options{Samples: s.Samples, Seed: s.Seed, Workers: s.Workers}
}
