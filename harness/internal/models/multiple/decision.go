package multiple

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/stochknap/skp/harness/internal/model"
	"github.com/stochknap/skp/harness/internal/models/internal/counted"
	"github.com/stochknap/skp/harness/internal/models/internal/rules"
	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/multiple"
)

// writtenPlan is a plan from JSON. A load that was given by names already follows the problem's
// items, so it must not be renumbered.
type writtenPlan struct {
	plan   multiple.Plan
	byName []bool
}

func (in *instance) ParseDecision(data []byte) (any, error) {
	var d struct {
		Loads []struct {
			Knapsack any             `json:"knapsack"`
			Counts   json.RawMessage `json:"counts"`
		} `json:"loads"`
		Status any `json:"status"`
	}
	err := model.DecodeDecision(data, &d)
	if err == nil && d.Loads == nil && d.Status == string(solvers.Infeasible) && in.rules().Any() {
		return solvers.Infeasible, nil
	}
	if err != nil || d.Loads == nil {
		return nil, err
	}
	written := writtenPlan{plan: multiple.Plan{}}
	knapsacks := in.knapsackDirectory()
	for n, l := range d.Loads {
		knapsack, err := in.parseKnapsack(l.Knapsack, knapsacks)
		if err != nil {
			return nil, fmt.Errorf("in load %d of the decision, %w", n+1, err)
		}
		counts, byName, err := in.parseCounts(l.Counts)
		if err != nil {
			return nil, fmt.Errorf("in load %d of the decision, %w", n+1, err)
		}
		written.plan = append(written.plan, multiple.Load{Knapsack: knapsack, Counts: counts})
		written.byName = append(written.byName, byName)
	}
	return written, nil
}

// parseKnapsack takes a name or a position from 1. It needs neither if there is no choice.
func (in *instance) parseKnapsack(reference any, knapsacks *rules.Directory) (int, error) {
	listed := len(in.knapsackNames)
	switch reference := reference.(type) {
	case nil:
		if listed == 1 {
			return 0, nil
		}
	case string:
		return knapsacks.Find(reference)
	case float64:
		if reference == math.Floor(reference) && reference >= 1 && reference <= float64(listed) {
			return int(reference) - 1, nil
		}
	}
	return 0, fmt.Errorf("knapsack must be a name, or a position from 1 to %d", listed)
}

func (in *instance) parseCounts(data json.RawMessage) (counts []int, byName bool, err error) {
	if bytes.HasPrefix(data, []byte("{")) {
		named := model.NewNamedCounts(in.names)
		err := named.SetAll(data)
		return named.Counts, true, err
	}
	var numbers []*float64
	if json.Unmarshal(data, &numbers) != nil || numbers == nil {
		return nil, false, errors.New(`counts must be a list of numbers, or such as {"hip": 2}`)
	}
	counts, err = counted.Whole(numbers)
	return counts, false, err
}

// Renumber implements model.Renumberer.
func (in *instance) Renumber(decision any, m model.Matching) (any, error) {
	written, ok := decision.(writtenPlan)
	if !ok {
		return decision, nil
	}
	plan := slices.Clone(written.plan)
	for n, l := range plan {
		if written.byName[n] {
			continue
		}
		counts, err := m.Counts(l.Counts)
		if err != nil {
			return nil, err
		}
		plan[n].Counts = counts
	}
	return plan, nil
}

func planOf(decision any) (multiple.Plan, error) {
	switch decision := decision.(type) {
	case writtenPlan:
		return decision.plan, nil
	case multiple.Plan:
		return append(multiple.Plan{}, decision...), nil // in a Solution, nil would mean no plan
	}
	return nil, model.Missing("loads")
}

// Score takes a multiple.Plan, or solvers.Infeasible from a solver that finds no plan within the
// rules. That proves nothing.
func (in *instance) Score(ctx context.Context, decision any) (*model.Answer, error) {
	s := multiple.Solution{Status: solvers.Heuristic, UpperBound: math.Inf(1)}
	if decision == solvers.Infeasible && in.rules().Any() {
		return in.answer(s), nil
	}
	plan, err := planOf(decision)
	if err != nil {
		return nil, err
	}
	return in.run(ctx, func(ctx context.Context, p multiple.Problem) (multiple.Solution, error) {
		s.Plan = plan
		s.Evaluation, err = multiple.Evaluate(ctx, p, plan)
		return s, err
	})
}

// NewValueFunc implements model.Valuer.
func (in *instance) NewValueFunc() (model.ValueFunc, error) {
	posed, err := in.posed()
	if err != nil {
		return nil, err
	}
	var calibrated *multiple.Evaluator
	if in.calibrate {
		if calibrated, err = multiple.NewEvaluator(posed.problem); err != nil {
			return nil, err
		}
	}
	evaluator, err := multiple.NewEvaluator(in.problem)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, decision any) (model.Valuation, error) {
		plan, err := planOf(decision)
		if err != nil {
			return model.Valuation{}, err
		}
		e, err := evaluator.Evaluate(ctx, plan)
		if err != nil {
			return model.Valuation{}, err
		}
		if calibrated != nil { // as in an answer, that problem decides feasibility
			there, err := calibrated.Evaluate(ctx, plan)
			if err != nil {
				return model.Valuation{}, err
			}
			e.Feasible = there.Feasible
		}
		if in.packing != nil {
			e.Value = math.Abs(e.Value)
		}
		return model.Valuation{
			Value: e.Value, Accuracy: max(e.Error, in.cancellation(plan)),
			Feasible: e.Feasible, OverflowProbability: new(e.OverflowProbability),
		}, nil
	}, nil
}
