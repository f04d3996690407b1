package markov

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

// The operations at a node for each pair of types, and for each type.
const pairOperations, typeOperations = 6, 500

// task describes the optimal policy's sweeps from a held value.
func (c *process) task(held float64) renewal.Task {
	n := float64(len(c.items))
	return renewal.Task{
		Items:   c.items,
		Origin:  held,
		Top:     renewal.StopAt(c.items),
		Finest:  renewal.FinestScale(c.items),
		PerNode: pairOperations*n*n + typeOperations*n,
		Tables:  2 * len(c.items),
	}
}

func (p *Policy) evaluate(ctx context.Context) (*Policy, error) {
	result, found, err := p.refine(ctx, 0, 0, len(p.items))
	if err != nil {
		return nil, err
	}
	p.Values = result.Values
	p.Errors = result.Errors
	p.Value = floats.Dot(p.Values, p.initial)
	p.Error = floats.Dot(p.Errors, p.initial)
	p.Status = result.Status(solvers.Heuristic)
	if p.optimal {
		for k, threshold := range found.thresholds() {
			*threshold = max(result.Thresholds[k], 0)
		}
		p.OnArrival = found.onArrival
		p.ContinueBelow = found.continueBelow
		p.Status = result.Status(solvers.Optimal)
	}
	if p.Error > Tolerance*math.Abs(p.Value) { // values of both signs can cancel
		p.Status = solvers.Limit
	}
	return p, nil
}

// refine returns some value functions at a held value, and the finest grid's thresholds.
// The functions are V0 and then V1 of every type, and it returns count of them from first on.
func (p *Policy) refine(ctx context.Context, held float64, first, count int) (renewal.Result, choices, error) {
	if !p.optimal {
		task, follower := p.follower(held)
		result, err := task.Refine(ctx, func(g renewal.Grid) (values, thresholds []float64, err error) {
			surpluses, _, err := follower.Sweep(ctx, g)
			if err != nil {
				return nil, nil, err
			}
			values = surpluses[first:][:count]
			floats.AddConst(held, values)
			return values, nil, nil
		})
		for k := range result.Errors {
			i := (first + k) % len(p.items)
			if p.action(i, held) == Accept {
				result.Errors[k] += p.items[i].Cancellation()
			}
			if result.Values[k] != held {
				result.Errors[k] += follower.ResidualError()
			}
		}
		return result, choices{}, err
	}
	var finest choices
	result, err := p.task(held).Refine(ctx, func(g renewal.Grid) (values, thresholds []float64, err error) {
		surpluses, found, err := p.optimise(ctx, g)
		if err != nil {
			return nil, nil, err
		}
		for _, surplus := range surpluses[first:][:count] {
			values = append(values, held+surplus[0])
		}
		finest = found
		if held == 0 {
			for _, threshold := range found.thresholds() {
				thresholds = append(thresholds, *threshold)
			}
		}
		return values, thresholds, nil
	})
	return result, finest, err
}

// Curves returns V0 for each type at equally spaced held values, from one sweep, for drawing.
func (p *Policy) Curves(ctx context.Context) (held []float64, values [][]float64, err error) {
	task, follower := p.follower(0)
	if p.optimal {
		task = p.task(0)
	}
	g, err := task.Drawing()
	if err != nil {
		return nil, nil, err
	}
	var surpluses [][]float64
	if p.optimal {
		surpluses, _, err = p.optimise(ctx, g)
	} else {
		_, surpluses, err = follower.Sweep(ctx, g)
	}
	if err != nil {
		return nil, nil, err
	}
	values = make([][]float64, len(p.items))
	for i := range values {
		held, values[i] = g.Draw(surpluses[i], task.Top)
	}
	return held, values, nil
}
