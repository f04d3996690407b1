package static

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/counted"
	"github.com/stochknap/skp/harness/internal/models/internal/guarantee"
	"github.com/stochknap/skp/harness/internal/table"
	"github.com/stochknap/skp/solvers/sim"
	"github.com/stochknap/skp/solvers/static"
)

// With more items than these, most counts are zero, so only the items taken are listed.
const (
	maxItemsInBrief = 12
	maxItemsInTable = 20
)

type details struct {
	problem        *static.Problem
	unit           string
	solution       static.Solution
	total          *static.TotalWeight // nil until Summarise
	independent    *independentClaim   // nil until Summarise, and unless the weights are dependent
	independentErr error               // why there is no claim; the answer stands without it
	forecast       *model.Forecast     // nil unless the weights are a sample
	calibration    *calibration        // nil unless the problem is calibrated
}

func (in *instance) answer(posed *static.Problem, s static.Solution) *model.Answer {
	if s.Counts == nil {
		return in.answerWithoutLoad(s)
	}
	a := &model.Answer{Status: s.Status, Value: s.Value, Accuracy: s.Error, Details: &details{problem: &in.problem, unit: in.unit, solution: s}}
	a.Accuracy = max(a.Accuracy, cancellation(in.problem.Items, s.Counts))
	if !math.IsInf(s.UpperBound, 1) {
		a.UpperBound = new(s.UpperBound)
	}
	if !s.Feasible {
		a.Violations = in.ruleTexts(in.problem.Violations(s.Counts))
		a.Infeasible = refusal(posed, s, a.Violations)
	}
	if s.Error > static.Tolerance*math.Abs(s.Value) {
		a.Warnings = []string{fmt.Sprintf("the value is accurate to ±%.2g, less than the usual 1e-6 of it", s.Error)}
	}
	return a
}

func cancellation(items []static.Item, counts []int) float64 {
	return counted.Cancellation(func(i int) float64 { return items[i].Value }, counts)
}

type fields struct {
	Counts              []int   `json:"counts,omitzero"`
	OverflowProbability float64 `json:"overflow_probability"`
	OverflowAccuracy    float64 `json:"overflow_accuracy"`
	guarantee.Fields
	Feasible *bool `json:"feasible,omitempty"`
	Nodes    int   `json:"nodes,omitempty"`

	Scenarios   int               `json:"scenarios,omitempty"`
	Independent *independentClaim `json:"if_independent,omitempty"`
	Calibrated  *calibration      `json:"calibrated,omitempty"`
	Total       *totalFields      `json:"total_weight,omitempty"`
}

func (d *details) Fields() any {
	s := d.solution
	f := fields{Counts: s.Counts, OverflowProbability: s.OverflowProbability, OverflowAccuracy: s.OverflowError, Nodes: s.Nodes}
	if d.problem.Model == static.Chance || !s.Feasible {
		f.Feasible = &s.Feasible
	}
	f.Fields = guarantee.FieldsOf(d.problem.Guarantee, s.OverflowCeiling)
	f.Scenarios = len(d.problem.Scenarios)
	f.Independent = d.independent
	f.Calibrated = d.calibration
	f.Total = d.totalFields()
	return f
}

func (d *details) Solution() any { return d.solution }

func (d *details) Simulate(ctx context.Context, opts sim.Options) (sim.Summary, error) {
	return static.Simulate(ctx, *d.problem, d.solution.Counts, opts)
}

func (d *details) Brief() string {
	var words []string
	for i, count := range d.solution.Counts {
		switch {
		case len(d.solution.Counts) <= maxItemsInBrief:
			words = append(words, strconv.Itoa(count))
		case count == 1:
			words = append(words, fmt.Sprintf("#%d", i+1))
		case count > 1:
			words = append(words, fmt.Sprintf("#%dx%d", i+1, count))
		}
	}
	return strings.Join(words, " ")
}

func (d *details) Describe(names model.Names) ([]model.Line, table.Table) {
	s := d.solution
	lines := []model.Line{model.Linef("P(overflow)", "%s%s", table.Short(s.OverflowProbability), table.Margin(s.OverflowProbability, s.OverflowError))}
	lines = append(lines, guarantee.Lines(d.problem.Guarantee, s.OverflowCeiling)...)
	lines = append(lines, d.forecastLines()...)
	lines = append(lines, d.feasibilityLines()...)
	lines = append(lines, d.independentLines()...)
	lines = append(lines, d.totalLines()...)
	lines = append(lines, d.scenarioLines()...)
	t := table.Table{Header: []string{"item", "count"}}
	for i, count := range s.Counts {
		if count > 0 || len(s.Counts) <= maxItemsInTable {
			t.Add(names.Of(i), strconv.Itoa(count))
		}
	}
	unlisted := len(s.Counts) - len(t.Rows)
	if unlisted > 0 {
		t.Note = fmt.Sprintf("None of the other %d.", unlisted)
	}
	return lines, t
}
