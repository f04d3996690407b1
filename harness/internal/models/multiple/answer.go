package multiple

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/counted"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/forecast"
	"github.com/stochknap/skp/solvers/multiple"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

type details struct {
	*instance
	solution multiple.Solution
	packed   *multiple.Packed // nil unless the instance is a packing

	forecast    *forecast.PlanForecast // nil unless the weights are a sample
	calibration *details               // the same plan in the calibrated problem, or nil
}

func (in *instance) answer(s multiple.Solution) *model.Answer {
	if in.packing != nil {
		return in.packingAnswer(multiple.Packed{Solution: s})
	}
	return in.answerOfProblem(s)
}

func (in *instance) answerOfProblem(s multiple.Solution) *model.Answer {
	a := &model.Answer{Status: s.Status}
	if s.Status != solvers.Infeasible && !math.IsInf(s.UpperBound, 0) {
		a.UpperBound = new(s.UpperBound)
	}
	if s.Plan == nil {
		a.NoDecision = true
		a.Conflict = in.conflictTexts(s)
		a.Details = counted.Nothing{Result: s, Nodes: s.Nodes}
		return a
	}
	d := &details{instance: in, solution: s}
	a.Details = d
	a.Value = s.Value
	a.Accuracy = max(s.Error, in.cancellation(s.Plan))
	if !s.Feasible {
		a.Violations = d.violationTexts()
		a.Infeasible = fmt.Errorf("infeasible: the loads break these rules: %s",
			strings.Join(a.Violations, "; "))
	}
	// The loads' gains and losses may cancel, so the usual accuracy is a share of their sizes.
	size := 0.0
	for n, l := range s.Plan {
		cost := in.problem.Knapsacks[l.Knapsack].Cost
		size += math.Abs(s.Loads[n].Value+cost) + cost
	}
	if s.Error > static.Tolerance*size {
		const warning = "the value is accurate to ±%.2g, less than the usual 1e-6 of it"
		a.Warnings = []string{fmt.Sprintf(warning, s.Error)}
	}
	return a
}

// cancellation bounds the rounding in the sum of the items' values and the knapsacks' costs.
func (in *instance) cancellation(plan multiple.Plan) float64 {
	var values []float64
	for _, item := range in.problem.Items {
		values = append(values, item.Value)
	}
	counts := plan.Counts(in.Size())
	for _, l := range plan {
		if !l.IsEmpty() {
			values = append(values, -in.problem.Knapsacks[l.Knapsack].Cost)
			counts = append(counts, 1)
		}
	}
	return counted.Cancellation(func(i int) float64 { return values[i] }, counts)
}

// used returns the indexes of the loads that hold anything.
func (d *details) used() []int {
	var used []int
	for n, l := range d.solution.Plan {
		if !l.IsEmpty() {
			used = append(used, n)
		}
	}
	return used
}

type fields struct {
	Counts              []int        `json:"counts"`
	Loads               []loadFields `json:"loads"`
	OverflowProbability float64      `json:"overflow_probability"`
	OverflowAccuracy    float64      `json:"overflow_accuracy"`
	guarantee.Fields
	Feasible *bool `json:"feasible,omitempty"`
	Nodes    int   `json:"nodes,omitempty"`

	Calibrated *calibratedFields `json:"calibrated,omitempty"`
}

type loadFields struct {
	Knapsack            string   `json:"knapsack,omitempty"`
	Counts              []int    `json:"counts"`
	Value               *float64 `json:"value,omitempty"`
	OverflowProbability float64  `json:"overflow_probability"`
	OverflowAccuracy    float64  `json:"overflow_accuracy"`
	OverflowCeiling     *float64 `json:"overflow_ceiling,omitempty"`

	Forecast   *model.Forecast   `json:"forecast,omitempty"`
	Calibrated *calibratedFields `json:"calibrated,omitempty"`
}

func (in *instance) guaranteed() bool { return in.problem.Guarantee != static.NoGuarantee }

func (d *details) Fields() any {
	s := d.solution
	f := fields{
		Counts: d.Counts(), Loads: []loadFields{}, Nodes: s.Nodes,
		OverflowProbability: s.OverflowProbability, OverflowAccuracy: s.OverflowError,
		Fields: guarantee.FieldsOf(d.problem.Guarantee, s.OverflowCeiling),
	}
	if d.problem.Model == static.Chance || !s.Feasible {
		f.Feasible = &s.Feasible
	}
	knapsacks := d.knapsackDirectory()
	for _, n := range d.used() {
		score := s.Loads[n]
		load := loadFields{
			Counts:              s.Plan[n].Counts,
			OverflowProbability: score.OverflowProbability,
			OverflowAccuracy:    score.OverflowError,
		}
		if d.packing == nil {
			load.Knapsack, load.Value = knapsacks.Reference(s.Plan[n].Knapsack), &score.Value
		}
		if d.guaranteed() {
			load.OverflowCeiling = &score.OverflowCeiling
		}
		f.Loads = append(f.Loads, load)
	}
	d.addForecastFields(&f)
	return f
}

func (d *details) Solution() any {
	if d.packed != nil {
		return *d.packed
	}
	return d.solution
}

// Counts implements model.Load, with the counts in all knapsacks together.
func (d *details) Counts() []int { return d.solution.Plan.Counts(d.Size()) }

// Risk implements model.Load, with the chance that any knapsack overflows.
func (d *details) Risk() (probability, accuracy float64) {
	return d.solution.OverflowProbability, d.solution.OverflowError
}

func (d *details) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	summary, err := multiple.Simulate(ctx, d.problem, d.solution.Plan, opts)
	if d.packing != nil {
		summary = countingKnapsacks(summary)
	}
	return summary, err
}
