package burglar

import (
	"context"
	"slices"

	"github.com/stochknap/skp/solvers"
	"github.com/stochknap/skp/solvers/internal/renewal"
)

// tie is the relative lead that an item needs to replace another. The order of two sure gains
// does not matter, so exact ties are common and must not count as switches.
const tie = 1e-10

func (p *Policy) evaluate(ctx context.Context) (*Policy, error) {
	result, stretches, err := p.refine(ctx, 0)
	if err != nil {
		return nil, err
	}
	p.Value = result.Values[0]
	p.Error = result.Errors[0]
	p.Status = result.Status(solvers.Heuristic)
	if p.optimal {
		p.Stretches = stretches
		p.Status = result.Status(solvers.Optimal)
	}
	return p, nil
}

// optimalTask needs no graded grid: V has slope at most 1, so an item is used only where its critical
// value is at least V, and V(0) is of the order of the greatest critical value.
func optimalTask(items []renewal.Item, held float64) renewal.Task {
	top := renewal.StopAt(items)
	return renewal.Task{Items: items, Origin: held, Top: top, Finest: top, Tables: 1}
}

// refine returns the value at a held value and, for the optimal policy from zero, its stretches.
func (p *Policy) refine(ctx context.Context, held float64) (renewal.Result, []Stretch, error) {
	if !p.optimal {
		task, follower := p.follower(held)
		result, err := task.Refine(ctx, func(g renewal.Grid) (values, thresholds []float64, err error) {
			surplus, _, err := follower.Sweep(ctx, g)
			if err != nil {
				return nil, nil, err
			}
			return []float64{held + surplus[0]}, nil, nil
		})
		if err != nil {
			return result, nil, err
		}
		result.Errors[0] += follower.ResidualError()
		if first := p.Action(held); first != Stop {
			result.Errors[0] += p.items[first].Cancellation()
		}
		return result, nil, nil
	}
	var finest []Stretch
	result, err := optimalTask(p.items, held).Refine(ctx, func(g renewal.Grid) (values, thresholds []float64, err error) {
		surplus, stretches, err := sweep(ctx, p.items, g)
		if err != nil {
			return nil, nil, err
		}
		finest = stretches
		if held == 0 {
			for _, s := range stretches {
				thresholds = append(thresholds, s.Below)
			}
		}
		return []float64{held + surplus[0]}, thresholds, nil
	})
	if at := result.Thresholds; len(at) > 0 && at[0] > 0 && slices.IsSorted(at) {
		for k := range at[:len(at)-1] {
			finest[k].Below = at[k]
		}
	}
	return result, finest, err
}

// sweep returns the optimal V(r) − r at each node, and the stretches that attain it.
func sweep(ctx context.Context, items []renewal.Item, g renewal.Grid) ([]float64, []Stretch, error) {
	surplus := make([]float64, g.Last+1)
	attempts := make([]*renewal.Attempt, len(items))
	for i := range attempts {
		attempts[i] = items[i].On(g, surplus)
	}
	top := renewal.StopAt(items)
	here := make([]float64, len(items))
	above := make([]float64, len(items))
	var stretches []Stretch // from the top down
	current := Stop
	for j := g.Last; j >= 0; j-- {
		here, above = above, here
		best := 0
		for i, attempt := range attempts {
			worth, err := attempt.At(ctx, j)
			if err != nil {
				return nil, nil, err
			}
			here[i] = worth.Beyond / (1 - worth.Stay)
			if here[i] > here[best] {
				best = i
			}
		}
		if !renewal.Below(g.Held(j), top) {
			continue
		}
		surplus[j] = max(here[best], 0)
		if current == Stop {
			current = slices.IndexFunc(items, func(it renewal.Item) bool { return it.Critical() == top })
			stretches = append(stretches, Stretch{top, current})
		}
		if here[best] > here[current]+tie*(g.Held(j)+surplus[j]) {
			at := g.Root(j, here[best]-here[current], above[best]-above[current])
			if last := &stretches[len(stretches)-1]; !renewal.Below(at, last.Below) {
				last.Item = best
			} else if at > 0 {
				stretches = append(stretches, Stretch{at, best})
			}
			current = best
		}
	}
	slices.Reverse(stretches)
	return surplus, stretches, nil
}

// Curve returns the value function at equally spaced held values from 0 to StopAt, from one sweep, for drawing.
func (p *Policy) Curve(ctx context.Context) (held, value []float64, err error) {
	if p.closed != nil {
		held = renewal.DrawingPoints(p.StopAt())
		for _, r := range held {
			value = append(value, p.closed.value(r))
		}
		return held, value, nil
	}
	task, follower := p.follower(0)
	g, err := task.Drawing()
	if err != nil {
		return nil, nil, err
	}
	_, means, err := follower.Sweep(ctx, g)
	if err != nil {
		return nil, nil, err
	}
	held, value = g.Draw(means[0], task.Top)
	return held, value, nil
}
